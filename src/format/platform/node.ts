// `#platform` under Node, where Buffer is the quickest way between text and bytes.
import { webcrypto } from 'node:crypto';
import type { Bytes } from '../bytes.js';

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

export { fromBase64, toText } from './standard.js';
