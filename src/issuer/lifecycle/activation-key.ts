// Making and replacing a license's activation key, and ending the files that the old one gave out.
import { fail } from '../../format/errors.js';
import { generationOf } from '../../format/terms/marks.js';
import { ensureKey } from '../ledger/activation-keys.js';
import { entryOf } from '../ledger/entries.js';
import { dropAllSeats, freeSeat } from '../ledger/seats.js';
import type { Steps } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import type { SigningOptions } from '../signing/seal.js';
import { plainOptions } from '../terms/given.js';
import { wordingOf } from '../terms/wording.js';
import { andThen, recordOne } from './record.js';
import type { Plan } from './record.js';
import { issuedAfter, replacing, sealVersion, unforgotten, warnIfOtherKey } from './versions.js';

export interface KeyChange {
  /** The old key and earlier links stop working. Activated copies go on. */
  replace?: boolean | undefined;
  /** With `replace`: frees every seat, and the service refuses the files from before. It signs, so it needs `signer`. */
  endCopies?: boolean | undefined;
}

/** Signs the same terms as a new generation. Files are told apart by that, and by no clock. */
async function planEndOfCopies(store: Store, given: string, options: SigningOptions): Promise<Plan<undefined>> {
  const current = unforgotten(await store.read(() => entryOf(given)));
  const wording = wordingOf(current.license);
  wording.scalars.issued = issuedAfter(current.license, wording.scalars);
  // Counting alone would give a generation twice if a restore lost the first.
  const generation = Math.max(generationOf(current.license) + 1, Math.floor(store.now() / 1000));
  const signed = await sealVersion(current, wording, options, { generation: String(generation) });
  warnIfOtherKey(current, signed, options);
  return andThen({ result: undefined, record: replacing(current, 'reissue', signed) }, function* () {
    const { license, machines } = yield* entryOf(given);
    for (const machine of machines) yield* freeSeat(license.number, machine);
    yield* dropAllSeats(license.number);
  });
}

/** The result has the key once the plan is recorded. */
export async function planKey(
  store: Store,
  number: string,
  { replace, endCopies }: KeyChange,
  { signer, ...options }: Partial<SigningOptions>,
): Promise<Plan<{ key: string }>> {
  const result = { key: '' };
  function* makeKey(): Steps<void> {
    result.key = yield* ensureKey(number, replace);
  }
  if (!endCopies) return andThen({ result }, makeKey);
  if (!replace) fail('invalid-option', 'endCopies needs replace, or the old key would fetch new copies.');
  if (!signer) fail('invalid-option', 'endCopies signs the license anew. Pass a signer.');
  return andThen({ ...(await planEndOfCopies(store, number, { ...options, signer })), result }, makeKey);
}

/** The license's activation key. */
export async function activationKey(
  number: string,
  given: { ledger: Ledger } & KeyChange & Partial<SigningOptions>,
): Promise<string> {
  const options = plainOptions(given);
  const store = storeOf(options.ledger);
  return (await recordOne(store, () => planKey(store, number, options, options))).key;
}
