// bytes -> text. Guessing an encoding is safe here: a wrong guess fails the signature check.
import { toText } from '#platform';

/** Undefined when the platform lacks the encoding or the bytes are not in it. */
export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return toText(encoding, bytes);
  } catch {
    return undefined;
  }
}

/** UTF-16 shows in its byte-order mark, or in the zero half of a first ASCII character. */
export function unicodeEncoding([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le';
  if (first === 0xfe || first === 0) return 'utf-16be';
  return 'utf-8';
}

/**
 * The encoding that an XML declaration names. A byte-order mark may have been read as Windows-1252, and
 * the closing quote may have been curled or escaped.
 */
export function declaredEncoding(text: string): string | undefined {
  return /^(?:\xEF\xBB\xBF)?\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'\\\u201C-\u201E]+)/i.exec(text)?.[1];
}

/** The same, unless it is a Unicode one: the bytes tell those apart. */
export function declaredCodePage(text: string): string | undefined {
  return /^(?!.*(utf|uni|ucs))[\w.-]+/i.exec(declaredEncoding(text) ?? '')?.[0];
}

/** Every byte is a character here, so this fails only on a platform without the encoding. */
export function fromWindows1252(bytes: Uint8Array): string {
  return decodeAs('latin1', bytes) ?? '';
}

function fromCodePage(bytes: Uint8Array): string {
  const western = fromWindows1252(bytes);
  const declared = declaredCodePage(western);
  const text = declared && decodeAs(declared, bytes);
  // A reading that loses the declaration would escape the check of it.
  return text && declaredEncoding(text) ? text : western;
}

export function decode(bytes: Uint8Array): string {
  return decodeAs(unicodeEncoding(bytes), bytes) ?? fromCodePage(bytes);
}
