export type Bytes = Uint8Array<ArrayBuffer>;

/** Decodes to one byte a character, ignoring blank space. Anything else that is not base64 gives "". */
export function decodeBase64(text: string): string {
  try {
    return atob(text.replace(/\s/g, ''));
  } catch {
    return '';
  }
}
