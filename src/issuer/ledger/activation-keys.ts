// The keys that customers type. They are kept as they are, so that a lost one can be sent again.
import { randomActivationKey } from '../terms/numbers.js';
import { entryOf } from './entries.js';
import { append, refuseForgotten } from './events.js';
import { first, run } from './steps.js';
import type { Steps } from './steps.js';

export function* activationKeyOf(number: string): Steps<string | undefined> {
  const sql = 'SELECT activation_key FROM licenses WHERE number = ?';
  return (yield* first<{ activation_key: string | null }>(sql, number))?.activation_key ?? undefined;
}

export function* numberForKey(key: string): Steps<string | undefined> {
  return (yield* first<{ number: string }>('SELECT number FROM licenses WHERE activation_key = ?', key))?.number;
}

/** Makes a key if there is none, or if it is to be replaced. */
export function* ensureKey(given: string, replace: boolean = false): Steps<string> {
  const { license, forgotten } = yield* entryOf(given);
  if (forgotten) refuseForgotten(license.number);
  const earlier = yield* activationKeyOf(license.number);
  if (earlier && !replace) return earlier;
  const key = randomActivationKey();
  yield* run('UPDATE licenses SET activation_key = ? WHERE number = ?', key, license.number);
  if (earlier) {
    // They would show the new key to whoever had the old one.
    yield* run('DELETE FROM links WHERE number = ?', license.number);
    yield* append(license.number, 'new-key', {});
  }
  return key;
}
