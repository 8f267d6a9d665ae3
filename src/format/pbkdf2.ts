import { subtle, utf8 } from '#platform';
import type { Bytes } from './bytes.js';

/** A file names its own count. More than this would freeze the app. */
export const MAX_ITERATIONS = 10_000_000;

/** 32 bytes of PBKDF2-HMAC-SHA256. The secret is normalised, as systems compose accents differently. */
export async function deriveKey(secret: string, salt: Bytes, iterations: number): Promise<Bytes> {
  const material = await subtle().importKey('raw', utf8(secret.normalize('NFC')), 'PBKDF2', false, ['deriveBits']);
  return new Uint8Array(
    await subtle().deriveBits({ name: 'PBKDF2', hash: 'SHA-256', salt, iterations }, material, 256),
  );
}
