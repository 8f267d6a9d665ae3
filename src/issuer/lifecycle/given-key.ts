// Giving a license the activation key that its customer has from another system.
import { fail, quote } from '../../format/errors.js';
import { activationKeyOf, holdKey, keyWasReplaced, numberForKey, putKey } from '../ledger/activation-keys.js';
import { holdLicense } from '../ledger/events.js';
import type { Steps } from '../ledger/steps.js';
import type { Plan } from './record.js';

export interface GivenKey {
  number: string;
  key: string;
  /** The key takes the place of any other that the license has. */
  replace?: boolean | undefined;
}

/**
 * What giving the key would do. `outdated` does nothing: a key that the vendor replaced must not come back with an old
 * export. Throws `conflict` rather than stop a key that a customer may have.
 */
export function* effectOf({ number, key, replace }: GivenKey): Steps<'none' | 'outdated' | 'first' | 'replacement'> {
  yield* holdLicense(number);
  yield* holdKey(key);
  const owner = yield* numberForKey(key);
  if (owner === number) return 'none';
  if (owner !== undefined)
    fail('conflict', `This activation key belongs to license ${quote(owner)}. Give that number, or another key.`);
  if ((yield* activationKeyOf(number)) === undefined) return 'first';
  if (replace) return 'replacement';
  if (yield* keyWasReplaced(number)) return 'outdated';
  fail(
    'conflict',
    `License ${quote(number)} has another activation key. To replace that, use \`licsign issue --from\` with --replace-keys.`,
  );
}

/** The same change, after which the license has the key. */
export function withKey<Result>(plan: Plan<Result>, given: GivenKey | undefined): Plan<Result> {
  if (!given) return plan;
  return {
    ...plan,
    *record() {
      // Asked first, since a new license is recorded with a key of its own that nobody has seen.
      const effect = yield* effectOf(given);
      if (plan.record && !(yield* plan.record())) return false;
      if (effect === 'first' || effect === 'replacement') yield* putKey(given.number, given.key, effect !== 'first');
      return true;
    },
  };
}
