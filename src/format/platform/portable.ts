// `#platform` with nothing but the language itself.
import type { Bytes } from '../bytes.js';
import { toText as standardText } from './standard.js';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Windows-1252 from 0x80 to 0x9F. Its other bytes are their own code points. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** A call takes only so many arguments. */
const UNITS_AT_ONCE = 8192;

export function fromCodeUnits(units: Uint8Array | Uint16Array): string {
  let text = '';
  for (let at = 0; at < units.length; at += UNITS_AT_ONCE) {
    text += String.fromCharCode(...units.subarray(at, at + UNITS_AT_ONCE));
  }
  return text;
}

export function fromBinary(binary: string): Bytes {
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}

function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** Half of a surrogate pair becomes U+FFFD, as in TextEncoder. */
export function utf8(text: string): Bytes {
  const bytes = new Uint8Array(text.length * 3);
  let length = 0;
  for (const character of text) {
    const given = character.codePointAt(0) ?? 0;
    const code = isSurrogate(given) ? 0xfffd : given;
    if (code < 0x80) {
      bytes[length++] = code;
      continue;
    }
    const { lead, following } = sequenceFor(code);
    bytes[length++] = lead | (code >> (6 * following));
    for (let left = following - 1; left >= 0; left--) bytes[length++] = 0x80 | ((code >> (6 * left)) & 0x3f);
  }
  return bytes.subarray(0, length);
}

/** The first bits of a code point's UTF-8, and how many bytes of six bits follow. */
function sequenceFor(code: number): { lead: number; following: number } {
  if (code < 0x800) return { lead: 0xc0, following: 1 };
  return code < 0x10000 ? { lead: 0xe0, following: 2 } : { lead: 0xf0, following: 3 };
}

/** As `atob`, for text without blank space. */
export function fromBase64(text: string): string {
  const digits = text.length % 4 === 0 ? text.replace(/==?$/, '') : text;
  if (digits.length % 4 === 1 || /[^A-Za-z\d+/]/.test(digits)) throw new TypeError('This is not base64.');
  const digitAt = (index: number): number => BASE64.indexOf(digits.charAt(index));
  // Each byte lies within two neighbouring digits of six bits.
  const bytes = new Uint8Array(Math.floor((digits.length * 6) / 8)).map((_, index) => {
    const first = Math.floor((index * 8) / 6);
    const bitsBefore = (index * 8) % 6;
    return ((digitAt(first) << 6) | digitAt(first + 1)) >> (4 - bitsBefore);
  });
  return fromCodeUnits(bytes);
}

function continuesCharacter(byte: number | undefined): boolean {
  return byte !== undefined && byte >= 0x80 && byte < 0xc0;
}

/** decodeURIComponent is the language's own strict reader of UTF-8. */
function fromUtf8(bytes: Uint8Array): string {
  let text = '';
  let from = 0;
  while (from < bytes.length) {
    // A piece takes in the rest of its last character, which is three more bytes at most.
    let to = from + UNITS_AT_ONCE;
    for (let more = 0; more < 3 && continuesCharacter(bytes[to]); more++) to++;
    const piece = fromCodeUnits(bytes.subarray(from, to));
    from = to;
    text += decodeURIComponent(piece.replace(/[%\x80-\xFF]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
  }
  return text;
}

function fromUtf16(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new Uint16Array(Math.floor(bytes.length / 2)).map((_, at) => view.getUint16(at * 2, littleEndian));
  const text = fromCodeUnits(units);
  if (bytes.length % 2 === 1 || /[\uD800-\uDFFF]/u.test(text)) throw new TypeError('This is not UTF-16.');
  return text;
}

function fromWestern(bytes: Uint8Array): string {
  return fromCodeUnits(
    Uint16Array.from(bytes).map((byte) => (byte >= 0x80 && byte <= 0x9f ? WINDOWS_1252.charCodeAt(byte - 0x80) : byte)),
  );
}

/** Other code pages than these are read only where there is a TextDecoder. */
export function toText(encoding: string, bytes: Uint8Array): string {
  if (encoding === 'latin1') return fromWestern(bytes);
  if (encoding === 'utf-8') return fromUtf8(bytes).replace(/^\uFEFF/, '');
  if (!/^utf-16[lb]e$/.test(encoding)) return standardText(encoding, bytes);
  return fromUtf16(bytes, encoding === 'utf-16le').replace(/^\uFEFF/, '');
}

export { subtle } from './web.js';
