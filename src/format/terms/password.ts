import { fromBinary } from '#platform';
import { decodeBase64 } from '../base64.js';
import { deriveKey, MAX_ITERATIONS } from '../pbkdf2.js';

/** The scheme, the iteration count, the salt and the hash, the last two in base64. */
export const PASSWORD_HASH = /^pbkdf2-sha256\$([1-9]\d*)\$([\w+/=]+)\$([\w+/=]+)$/;

export async function passwordMatches(hash: string, password: string): Promise<boolean> {
  const [, iterations, salt = '', expected = ''] = PASSWORD_HASH.exec(hash.trim()) ?? [];
  if (!iterations || Number(iterations) > MAX_ITERATIONS) return false;
  const wanted = decodeBase64(expected);
  const actual = await deriveKey(password, fromBinary(decodeBase64(salt)), Number(iterations));
  if (wanted.length !== actual.length) return false;
  // Every byte is compared, so the time does not tell where they differ.
  let difference = 0;
  for (const [index, byte] of actual.entries()) difference |= byte ^ wanted.charCodeAt(index);
  return difference === 0;
}
