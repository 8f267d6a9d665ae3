import { decodeBase64 } from '../bytes.js';
import { fail } from '../errors.js';
import { decodeAs, unicodeEncoding } from '../text.js';

/** SPKI PEM, its base64 alone, or .NET's `<RSAKeyValue>`: the text, or the bytes of its file. */
export type PublicKeyInput = string | Uint8Array;

// The DER of the algorithm identifier of RSA, and of the curve P-256.
const RSA = '0\r\x06\t*\x86H\x86\xF7\r\x01\x01\x01\x05\0';
export const P256 = '\x06\b*\x86H\xCE=\x03\x01\x07';

function der(tag: number, content: string): string {
  const { length } = content;
  const size = length < 128 ? [length] : length < 256 ? [129, length] : [130, length >> 8, length & 255];
  return String.fromCharCode(tag, ...size) + content;
}

function derInteger(xml: string, name: string): string {
  const value = decodeBase64(new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? '').replace(/^\0+/, '');
  return value && der(2, value < '\x80' ? value : `\0${value}`);
}

/** The SubjectPublicKeyInfo in a key's text. Whether it is a usable key shows on import. */
export function readSpki(input: PublicKeyInput): string {
  const saved = ArrayBuffer.isView(input) ? decodeAs(unicodeEncoding(input), input) : input;
  const text = String(saved).replace(/\\[rn]/g, '');
  const spki = text.includes('<Modulus>')
    ? der(48, RSA + der(3, '\0' + der(48, derInteger(text, 'Modulus') + derInteger(text, 'Exponent'))))
    : // With a second key in the text, what lies between the two is no base64.
      decodeBase64(/KEY-+([^-][^]*[^-])-+END/.exec(text)?.[1] ?? text);
  // Without its header, a private key shows in the version number that it starts with.
  if (/PRIVATE KEY|<D>/.test(text) || /^0[^]{1,3}\x02\x01[\0\x01]/.test(spki)) {
    fail('private-key', 'publicKey is a private key, which must never ship. Pass the public key.');
  }
  return spki;
}
