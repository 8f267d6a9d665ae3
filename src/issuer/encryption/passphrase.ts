import { fail } from '../../format/errors.js';

/** For PBKDF2-HMAC-SHA256, wherever a person's secret protects something. */
export const ITERATIONS = 600_000;

export function requirePassphrase(passphrase: unknown): asserts passphrase is string {
  if (typeof passphrase !== 'string' || !passphrase)
    fail('passphrase-needed', 'The passphrase is missing or empty. Give one.');
}
