import { createHash, randomBytes } from 'node:crypto';
import { completeKey, CROCKFORD, RANDOM_DIGITS } from '../../format/activation-key.js';

/** 80 bits as `XXXX-XXXX-XXXX-XXXX`. */
function format(bytes: Uint8Array): string {
  return Array.from(
    bytes.subarray(0, 16),
    (byte, index) => (index && index % 4 === 0 ? '-' : '') + CROCKFORD[byte % 32],
  ).join('');
}

export function randomNumber(): string {
  return format(randomBytes(16));
}

/** The same number for the same source, so that running a job again issues nothing twice. */
export function derivedNumber(source: unknown): string {
  return format(createHash('sha256').update(JSON.stringify(source)).digest());
}

export function randomActivationKey(): string {
  return completeKey(Array.from(randomBytes(RANDOM_DIGITS), (byte) => CROCKFORD.charAt(byte % 32)).join(''));
}
