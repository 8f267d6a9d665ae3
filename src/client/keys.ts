// What a user typed as an activation key.
import { LONGEST_KEY, readActivationKey } from '../format/activation-key.js';
import type { ClientOptions, Failure } from './types.js';

function isNearlyAKey(typed: string): boolean {
  return /^[\p{L}\d]{23,27}$/u.test(typed.replace(/[^\p{L}\d]/gu, ''));
}

function mistyped(typed: string): Failure {
  const message = isNearlyAKey(typed)
    ? 'This activation key has a typo. It is five groups of five letters and digits: check it and try again.'
    : 'This is not an activation key. The key is five groups of five letters and digits, and is not the license number. Look for it in the mail about your purchase, or ask the vendor.';
  return { valid: false, status: 'mistyped-key', message };
}

/** The key to send, or why there is none. */
export function keyToSend(given: string, { otherKeys }: ClientOptions): string | Failure {
  const typed = String(given).trim();
  const mayBeOther = otherKeys === true && typed !== '' && typed.length <= LONGEST_KEY;
  return readActivationKey(typed) ?? (mayBeOther ? typed : mistyped(typed));
}

/** Another system's key may have the shape of ours, so with `otherKeys` it is a typo only once the service has said no. */
export function refusalOfKey(key: string, failure: Failure): Failure {
  const hasOurShape = /^[a-z\d]{5}(-[a-z\d]{5}){4}$/i.test(key);
  return failure.status === 'unknown-key' && hasOurShape && !readActivationKey(key) ? mistyped(key) : failure;
}
