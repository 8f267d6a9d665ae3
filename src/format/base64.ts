import { fromBase64 } from '#platform';

/** Decodes to one byte a character, ignoring blank space. Anything else that is not base64 gives "". */
export function decodeBase64(text: string): string {
  try {
    return fromBase64(text.replace(/\s/g, ''));
  } catch {
    return '';
  }
}
