// bytes -> text. Guessing an encoding is safe here: a wrong guess fails the signature check.
import { fromBinary, toText, utf8 } from '#platform';
import { damaged, fail } from './errors.js';
import { unpackTextForm } from './pasted.js';

/** A file's contents. Bytes are best: text read in the wrong encoding has already lost characters. */
export type Input = string | Uint8Array | ArrayBuffer;

export const MIB = 1024 * 1024;
export const MAX_LICENSE_BYTES = MIB;
export const MAX_LIST_BYTES = 64 * MIB;

/** Longer text is a list or an encrypted file, and is never searched or copied as a whole. */
export const MAX_PASTED_LENGTH = 2 * MIB;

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

/** Exact only where it may be over `maxBytes`. A character takes three bytes at most. */
function sizeOfText(text: string, maxBytes: number): number {
  return text.length * 3 <= maxBytes ? text.length : utf8(text.slice(0, maxBytes + 1)).length;
}

/** Anything that is neither text nor bytes counts as empty. */
function contentsOf(input: Input, maxBytes: number): string {
  const size = typeof input === 'string' ? sizeOfText(input, maxBytes) : (input?.byteLength ?? 0);
  if (size > maxBytes) damaged(`it is larger than ${maxBytes / MIB} MiB`, 'too-large');
  if (size === 0) return '';
  return typeof input === 'string' ? input : decode(new Uint8Array(input));
}

/** The XML in a file or in its text form. */
export function readText(input: Input, maxBytes: number): string {
  const text = contentsOf(input, maxBytes).trim();
  const packed = text.length > MAX_PASTED_LENGTH ? undefined : unpackTextForm(text);
  if (packed !== undefined) return decode(fromBinary(packed)).trim();
  if (/<|&lt;/.test(text)) return text;
  if (/^.{1,255}[\\/.]\w{1,12}$/.test(text)) {
    fail('malformed', 'This looks like a file path, not a license. Read the file and pass its contents.');
  }
  fail('malformed', 'This is empty or not a license. Use the whole file or text that the vendor sent.');
}
