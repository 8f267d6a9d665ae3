// RSASSA-PKCS1-v1_5 verification (RFC 8017, 8.2.2), for the portable entry alone. All of it is public arithmetic,
// so it need not take constant time. Bytes are held as one a character.
import { toHex } from '../../format/bytes.js';
import type { HashBits } from '../../format/signature/profile.js';

export interface RsaKey {
  modulus: bigint;
  exponent: bigint;
}

/** The DER that stands before each kind of digest (RFC 8017, 9.2). */
const DIGEST_INFO = {
  256: '\x30\x31\x30\x0D\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x01\x05\x00\x04\x20',
  384: '\x30\x41\x30\x0D\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x02\x05\x00\x04\x30',
  512: '\x30\x51\x30\x0D\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x03\x05\x00\x04\x40',
};

const LEAST_PADDING = 8;

export function toInteger(binary: string): bigint {
  return BigInt(`0x0${toHex(binary)}`);
}

export function bitLength(value: bigint): number {
  return value.toString(2).length;
}

function power(base: bigint, { modulus, exponent }: RsaKey): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) {
    result = (result * result) % modulus;
    if (bit === '1') result = (result * base) % modulus;
  }
  return result;
}

/** Compares with the whole expected encoding. Verifiers that parse it instead have accepted forgeries. */
export function rsaHolds(key: RsaKey, hash: HashBits, digest: string, signature: string): boolean {
  const length = Math.ceil(bitLength(key.modulus) / 8);
  const payload = DIGEST_INFO[hash] + digest;
  const padding = length - payload.length - 3;
  const value = toInteger(signature);
  if (signature.length !== length || value >= key.modulus || padding < LEAST_PADDING) return false;
  return power(value, key) === toInteger(`\x00\x01${'\xFF'.repeat(padding)}\x00${payload}`);
}
