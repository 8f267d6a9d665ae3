import { fail, quote } from '../../format/errors.js';
import { FINGERPRINT } from '../../format/terms/machine.js';
import { withChecksum } from '../../verifier/internal.js';

/** Whether the text is a fingerprint, or a damaged one. */
export function meansFingerprint(text: string): boolean {
  return /^\W*fp\d\W|[\da-f]{12}-[\da-f]{6}-[\da-f]{3}-[\da-f]{3}/i.test(text);
}

/** A fingerprint as a customer pasted it, checked; or an app's own id, as it is. */
export function checkMachine(text: string): string {
  const id = text.trim();
  if (!id) fail('invalid-terms', 'machine is empty. Give the fingerprint that the customer sent.');
  if (!meansFingerprint(id)) return id;
  const fingerprint = id
    .toLowerCase()
    .replace(/[\s"'.]/g, '')
    .replace(/\p{Pd}/gu, '-');
  if (!FINGERPRINT.test(fingerprint) || withChecksum(fingerprint.slice(0, -5)) !== fingerprint) {
    fail(
      'invalid-terms',
      `The fingerprint ${quote(id)} fails its checksum: it was mistyped or cut short. Get it from the app again.`,
    );
  }
  return fingerprint;
}
