// `#platform` everywhere but Node.
import type { Bytes } from '../bytes.js';

export function utf8(text: string): Bytes {
  return new TextEncoder().encode(text);
}

export function fromBinary(binary: string): Bytes {
  return Uint8Array.from(binary, (char) => char.charCodeAt(0));
}
