import { fail, quote } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import type { License } from '../../format/terms/license.js';
import { needsActivation } from '../../format/terms/seats.js';
import { leavesAddress } from '../ledger/addresses.js';
import { entryOf } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { published } from '../ledger/events.js';
import { reserveSeat, setLeaseRule } from '../ledger/seats.js';
import type { Steps } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import type { Warnings } from '../messages/warnings.js';
import { present } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { checkLeasable, draftTerms, invalidTerms } from '../terms/check.js';
import type { TermOptions } from '../terms/check.js';
import { entriesOf, plainOptions } from '../terms/given.js';
import type { Draft, Terms } from '../terms/types.js';
import { fulfils, settle, warnIfExpired } from '../terms/wording.js';
import { applyChanges, nextLeaseRule, warnIfShortened } from './changes.js';
import type { Renewal } from './changes.js';
import { changesLease, leaseRuleOf } from './leases.js';
import { recordOne } from './record.js';
import type { Plan } from './record.js';
import { isSignedAs, issuedAfter, replacing, sealVersion, unforgotten, unrevoked, warnIfOtherKey } from './versions.js';

export interface LedgerOptions extends SigningOptions {
  ledger: Ledger;
}

export interface RenewOptions extends LedgerOptions {
  /** Keeps an `expiry` or `updatesUntil` that is later already, and signs nothing if nothing then changes. */
  extendOnly?: boolean | undefined;
  /** The changes are a whole plan: the edition, grace, versions, seats, lease and features that they lack are dropped. */
  replaceTerms?: boolean | undefined;
}

/** Terms to set. Features, fields and users are added to those the license has. */
export interface Changes extends Omit<Terms, 'number'> {
  /** Terms to drop: `graceDays`, `feature:NAME`, `field:NAME`, `user:NAME`. */
  remove?: readonly string[] | null | undefined;
}

export interface RenewedLicense extends SignedLicense {
  previousExpiry: string;
  /** False when `extendOnly` left the version in force as it was. */
  changed: boolean;
}

export function checkSeats({ machines }: StoredEntry, { scalars }: Draft): void {
  if (machines.length > Number(scalars.seats ?? 0))
    invalidTerms(`${machines.length} machines hold a seat, more than the new terms allow. Deactivate some first.`);
}

/** What the files that are out there will and will not do with the new version. */
function warnOfCopies({ license: old, machines }: StoredEntry, next: License, { onWarning }: Warnings): void {
  const { number } = next;
  if (machines.length) {
    onWarning?.(
      `Activated copies keep the old terms of license ${number}. Apps that use the service fetch the new ones. For any other, run \`licsign activate\` again; that takes no new seat.`,
    );
  }
  if (needsActivation(next) && !needsActivation(old)) {
    onWarning?.(
      `License ${number} now has seats, so this version runs only once it is activated. Tell the customer to enter their activation key or send their fingerprint before their old file ends.`,
    );
  }
  if (next.machine && next.seats !== undefined && old.seats === undefined) {
    onWarning?.(
      `License ${number} is bound to a machine, so its seats cannot be activated. To use them, add --remove machine.`,
    );
  }
  const replaceKey = `\`licsign activation-key ${number} --replace --end-copies\``;
  if (old.product && leavesAddress(old, next)) {
    onWarning?.(
      `Earlier links to license ${number} no longer work. If ${quote(old.email ?? '')} got its key or file and is not the customer's, run ${replaceKey} and then \`licsign send\`. Until then, those can fetch the new address from the service.`,
    );
  } else if (old.product && old.licensee && old.licensee !== next.licensee) {
    onWarning?.(
      `If license ${number} has a new owner, run ${replaceKey}. Until then, its earlier files can fetch the new name and address from the service.`,
    );
  }
}

export async function planRenewal(
  store: Store,
  number: string,
  renewal: Renewal,
  options: SigningOptions,
): Promise<Plan<RenewedLicense>> {
  function* renewable(): Steps<StoredEntry> {
    const entry = yield* entryOf(number);
    return renewal.evenIfRevoked ? unforgotten(entry) : unrevoked(entry);
  }
  const current = await store.read(renewable);
  const previousExpiry = current.license.expiry;
  const draft = applyChanges(current.license, renewal);
  const lease = nextLeaseRule(current, renewal);
  checkLeasable({ lease, scalars: draft.scalars });
  if (
    renewal.extendOnly &&
    !changesLease(current, lease) &&
    isSignedAs(current, options) &&
    (await fulfils(current.license, draft))
  ) {
    return { result: { ...published(current), previousExpiry, changed: false } };
  }
  checkSeats(current, draft);
  draft.scalars.issued = issuedAfter(current.license, draft.scalars);
  const signed = await sealVersion(current, await settle(draft), options);
  warnIfOtherKey(current, signed, options);
  warnIfShortened(current.license, renewal, options);
  warnOfCopies(current, signed.license, options);
  const put = replacing(current, 'renew', signed);
  function* record(): Steps<boolean> {
    checkSeats(yield* renewable(), draft);
    if (!(yield* put())) return false;
    const { machine } = current.license;
    // Its copy runs on, so it is counted from the start.
    if (machine && needsActivation(signed.license)) yield* reserveSeat(signed.license.number, machine);
    if (changesLease(current, lease)) yield* setLeaseRule(signed.license.number, lease, leaseRuleOf(current));
    return true;
  }
  return { result: { ...signed, previousExpiry, changed: true }, record };
}

export function changesSomething({ draft, removals = [], withdrawn }: Renewal): boolean {
  const terms = Object.keys(draft.scalars).filter((name) => name !== 'number');
  const parts = [terms, draft.features, draft.fields, draft.users, draft.lease ?? {}, removals, withdrawn];
  return draft.days !== undefined || parts.some((part) => Object.keys(part).length > 0);
}

export function checkChanges(
  changes: Changes,
  options: TermOptions & Pick<RenewOptions, 'extendOnly' | 'replaceTerms'>,
): Renewal {
  const { extendOnly, replaceTerms } = options;
  const { remove, ...terms } = plainCopy(changes);
  const draft = draftTerms(terms, options);
  if (draft.scalars.number) invalidTerms('A renewal keeps its number. Issue a new license for another.');
  const withdrawn = entriesOf('features', terms.features).flatMap(([name, value]) => (value === false ? [name] : []));
  const renewal = { draft, removals: remove ?? [], withdrawn, extendOnly, replaceTerms };
  if (!changesSomething(renewal)) invalidTerms('Nothing is to be changed. Give --days, --expiry or another term.');
  if (extendOnly && draft.days !== undefined) {
    fail('invalid-option', 'Each retry would add the days again, even with --extend-only. Give --expiry DATE.');
  }
  return renewal;
}

/**
 * Signs a new version of a license. `days` counts from its expiry or, once that has passed, from today, so
 * each call adds them again. A request that may be retried should give `expiry` and `extendOnly`.
 */
export async function renewLicense(number: string, changes: Changes, given: RenewOptions): Promise<RenewedLicense> {
  const options = plainOptions(given);
  const renewal = checkChanges(changes, options);
  const store = storeOf(options.ledger);
  const renewed = await recordOne(store, () => planRenewal(store, number, renewal, options));
  warnIfExpired(renewed.license, options);
  return present(renewed, options);
}
