// `#platform` in browsers, and wherever else their standards hold.
import type { Bytes } from '../bytes.js';
import { fail } from '../errors.js';

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function fromBinary(binary: string): Bytes {
  return Uint8Array.from(binary, (char) => char.charCodeAt(0));
}

const GLOBALS = ['TextEncoder', 'TextDecoder', 'atob'] as const;

/** Throws `no-crypto` unless all that this platform needs is there. */
export function subtle(): SubtleCrypto {
  const missing = globalThis.crypto?.subtle ? GLOBALS.find((name) => !globalThis[name]) : 'WebCrypto (crypto.subtle)';
  if (missing) {
    fail('no-crypto', `${missing} is missing here. Serve the page over HTTPS, or use licsign-verifier/portable.`);
  }
  return crypto.subtle;
}

export { fromBase64, toText } from './standard.js';
