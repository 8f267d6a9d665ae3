// bytes -> text. Guessing an encoding is safe here: a wrong guess fails the signature check.
import { fromBinary, utf8 } from '#platform';
import { decodeBase64 } from './bytes.js';
import { damaged, fail } from './errors.js';

/** A file's contents. Bytes are best: text read in the wrong encoding has already lost characters. */
export type Input = string | Uint8Array | ArrayBuffer;

export const MAX_LICENSE_BYTES = 1048576;
export const MAX_LIST_BYTES = 67108864;

// No license is shorter, and the mail around one may mention both lines too.
const ARMOR = /-BEGIN[\s>]+LICENSE-+([^-]{200,})-+END/;

/** Undefined when the platform lacks the encoding or the bytes are not in it. */
export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 takes a shortcut that gets Windows-1252's 0x80 to 0x9F wrong.
    return decoder.decode(bytes, { stream: encoding !== 'utf-8' }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** UTF-16 shows in its byte-order mark, or in the zero half of a first ASCII character. */
export function unicodeEncoding([first, second]: Uint8Array): string {
  return first === 255 || second === 0 ? 'utf-16le' : first === 254 || first === 0 ? 'utf-16be' : 'utf-8';
}

/** The encoding that an XML declaration names, unless it is a Unicode one: the bytes tell those apart. */
export function declaredCodePage(text: string): string | undefined {
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|uni|ucs)([\w.-]+)/i.exec(text)?.[1];
}

/** Every byte is a character here, so this fails only on a platform without the encoding. */
export function fromWindows1252(bytes: Uint8Array): string {
  return decodeAs('latin1', bytes) ?? '';
}

function decode(bytes: Uint8Array): string {
  const text =
    decodeAs(unicodeEncoding(bytes), bytes) ??
    decodeAs(declaredCodePage(fromWindows1252(bytes)) ?? '', bytes) ??
    fromWindows1252(bytes);
  return text.trim();
}

/** The XML in a file or in its text form. */
export function readText(input: Input, maxBytes: number): string {
  const bytes = typeof input === 'string' ? utf8(input.slice(0, maxBytes + 1)) : input;
  if (bytes?.byteLength > maxBytes) damaged(`it is larger than ${maxBytes / 1048576} MiB`, 'too-large');

  // Anything that is neither text nor bytes counts as empty.
  const text = typeof input === 'string' ? input.trim() : decode(new Uint8Array(bytes?.byteLength ? bytes : []));
  // XML may quote a text form in a value, and a mail may start with an address in angle brackets.
  if (/-BEGIN[\s>]+LICENSE-/.test(text) && !(text[0] === '<' && text.includes('</'))) {
    const body = decodeBase64(ARMOR.exec(text)?.[1]!.replace(/\\[rn]|[>|]/g, '') ?? '');
    return decode(fromBinary(body || damaged('its text was changed or cut short')));
  }
  if (!text.includes('<')) {
    fail(
      'malformed',
      /^.{1,255}[\\/.]\w{1,12}$/.test(text)
        ? 'This looks like a file path, not a license. Read the file and pass its contents.'
        : 'This is empty or not a license. Use the whole file or text that the vendor sent.',
    );
  }
  return text;
}
