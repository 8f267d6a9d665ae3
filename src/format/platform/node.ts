// `#platform` under Node, where Buffer is the quickest way between text and bytes.
import { webcrypto } from 'node:crypto';
import type { Bytes } from '../bytes.js';
import { toText as portableText } from './portable.js';
import { toText as standardText } from './standard.js';

export function utf8(text: string): Bytes {
  return Buffer.from(text);
}

/** `binary` holds one byte a character, as `atob` returns it. */
export function fromBinary(binary: string): Bytes {
  return Buffer.from(binary, 'binary');
}

/** Before Node 19, `crypto` is no global. */
export function subtle(): SubtleCrypto {
  return webcrypto.subtle as SubtleCrypto;
}

/** Jest's jsdom hides TextDecoder, even from code that runs on Node. */
export function toText(encoding: string, bytes: Uint8Array): string {
  return typeof TextDecoder === 'undefined' ? portableText(encoding, bytes) : standardText(encoding, bytes);
}

export { fromBase64 } from './standard.js';
