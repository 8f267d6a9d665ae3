// bytes -> text. Guessing an encoding is safe here: a wrong guess fails the signature check.
import { fromBinary, utf8 } from '#platform';
import { decodeBase64 } from './bytes.js';
import { damaged, fail } from './errors.js';

/** A file's contents. Bytes are best: text read in the wrong encoding has already lost characters. */
export type Input = string | Uint8Array | ArrayBuffer;

export const MIB = 1024 * 1024;
export const MAX_LICENSE_BYTES = MIB;
export const MAX_LIST_BYTES = 64 * MIB;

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
  if (first === 0xff || second === 0) return 'utf-16le';
  if (first === 0xfe || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** The encoding that an XML declaration names, unless it is a Unicode one: the bytes tell those apart. */
export function declaredCodePage(text: string): string | undefined {
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|uni|ucs)([\w.-]+)/i.exec(text)?.[1];
}

/** Every byte is a character here, so this fails only on a platform without the encoding. */
export function fromWindows1252(bytes: Uint8Array): string {
  return decodeAs('latin1', bytes) ?? '';
}

function fromCodePage(bytes: Uint8Array): string {
  const western = fromWindows1252(bytes);
  const declared = declaredCodePage(western);
  return declared === undefined ? western : (decodeAs(declared, bytes) ?? western);
}

function decode(bytes: Uint8Array): string {
  return decodeAs(unicodeEncoding(bytes), bytes) ?? fromCodePage(bytes);
}

/** Anything that is neither text nor bytes counts as empty. */
function contentsOf(input: Input, maxBytes: number): string {
  const size = typeof input === 'string' ? utf8(input.slice(0, maxBytes + 1)).length : (input?.byteLength ?? 0);
  if (size > maxBytes) damaged(`it is larger than ${maxBytes / MIB} MiB`, 'too-large');
  if (size === 0) return '';
  return typeof input === 'string' ? input : decode(new Uint8Array(input));
}

function fromTextForm(text: string): string {
  const base64 = ARMOR.exec(text)?.[1] ?? '';
  const binary = decodeBase64(base64.replace(/\\[rn]|[>|]/g, ''));
  if (binary === '') damaged('its text was changed or cut short');
  return decode(fromBinary(binary)).trim();
}

/** The XML in a file or in its text form. */
export function readText(input: Input, maxBytes: number): string {
  const text = contentsOf(input, maxBytes).trim();
  // XML may quote a text form in a value, and a mail may start with an address in angle brackets.
  const isXml = text.startsWith('<') && text.includes('</');
  if (!isXml && /-BEGIN[\s>]+LICENSE-/.test(text)) return fromTextForm(text);
  if (text.includes('<')) return text;
  if (/^.{1,255}[\\/.]\w{1,12}$/.test(text)) {
    fail('malformed', 'This looks like a file path, not a license. Read the file and pass its contents.');
  }
  fail('malformed', 'This is empty or not a license. Use the whole file or text that the vendor sent.');
}
