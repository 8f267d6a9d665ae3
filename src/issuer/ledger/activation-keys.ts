// The keys that customers type. They are kept as they are, so that a lost one can be sent again.
import { foldKey } from '../../format/activation-key.js';
import { randomActivationKey } from '../terms/numbers.js';
import { entryOf } from './entries.js';
import { append, refuseForgotten } from './events.js';
import { first, hold, run } from './steps.js';
import type { Steps } from './steps.js';

export function* activationKeyOf(number: string): Steps<string | undefined> {
  const sql = 'SELECT activation_key FROM licenses WHERE number = ?';
  return (yield* first<{ activation_key: string | null }>(sql, number))?.activation_key ?? undefined;
}

/** For a key as someone typed it. */
export function* numberForKey(typed: string): Steps<string | undefined> {
  // PostgreSQL refuses such text, and no key has it.
  if (typed.includes('\0')) return undefined;
  const sql = 'SELECT number FROM licenses WHERE upper(activation_key) = ?';
  return (yield* first<{ number: string }>(sql, foldKey(typed)))?.number;
}

export function holdKey(key: string): Steps<void> {
  return hold('key', foldKey(key));
}

export function* keyWasReplaced(number: string): Steps<boolean> {
  return (yield* first("SELECT 1 FROM events WHERE number = ? AND kind = 'new-key' LIMIT 1", number)) !== undefined;
}

/** `replaces` says that someone may have the license's present key. */
export function* putKey(number: string, key: string, replaces: boolean): Steps<void> {
  yield* run('UPDATE licenses SET activation_key = ? WHERE number = ?', key, number);
  if (!replaces) return;
  // They would show the new key to whoever had the old one.
  yield* run('DELETE FROM links WHERE number = ?', number);
  yield* append(number, 'new-key', {});
}

/** Makes a key if it is to be replaced, or if there is none, as for a license that 0.2.0 or earlier issued. */
export function* ensureKey(given: string, replace: boolean = false): Steps<string> {
  const { license, forgotten } = yield* entryOf(given);
  if (forgotten) refuseForgotten(license.number);
  const earlier = yield* activationKeyOf(license.number);
  if (earlier && !replace) return earlier;
  const key = randomActivationKey();
  yield* putKey(license.number, key, earlier !== undefined);
  return key;
}
