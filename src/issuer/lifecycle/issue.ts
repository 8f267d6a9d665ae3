import { fail, quote } from '../../format/errors.js';
import { currentEventId, entryOf } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { published, versionsOf } from '../ledger/events.js';
import { isRevoked } from '../ledger/revocations.js';
import { setLeaseRule } from '../ledger/seats.js';
import type { Steps } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { present, sealWording } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { draftTerms, invalidTerms, requireExpiry } from '../terms/check.js';
import { plainOptions } from '../terms/given.js';
import { randomNumber } from '../terms/numbers.js';
import type { Draft, Terms } from '../terms/types.js';
import { differences, fulfils, settle, warnIfExpired, wordingOf } from '../terms/wording.js';
import { changesLease } from './leases.js';
import { andThen, recordOne } from './record.js';
import type { Plan } from './record.js';
import { isSignedAs, replacing, sealVersion, unforgotten } from './versions.js';

export interface IssueOptions extends SigningOptions {
  /** Records the license, and makes a repeated request safe. */
  ledger?: Ledger | undefined;
}

export interface IssuedLicense extends SignedLicense {
  /** False when the ledger already held this license. */
  created: boolean;
}

/** The license that the ledger holds for this very request. Throws `conflict` if the number has other terms. */
export async function issuedBefore(store: Store, draft: Draft): Promise<StoredEntry | undefined> {
  const number = draft.scalars.number!;
  // Most numbers are new, and this is the cheaper question.
  if ((await store.read(() => currentEventId(number))) === undefined) return undefined;
  const current = unforgotten(await store.read(() => entryOf(number)));
  if (await fulfils(current.license, draft)) return current;
  // A retry may arrive after a renewal.
  for (const { license } of await store.read(() => versionsOf(number)))
    if (await fulfils(license, draft)) return current;
  const wording = wordingOf(current.license);
  const changed = differences(await settle(draft, wording), wording).join(', ');
  fail(
    'conflict',
    `License ${quote(number)} was already issued with other terms (${changed}). Change it with \`licsign renew\`, or use another number.`,
  );
}

export async function planIssue(
  draft: Draft,
  store: Store | undefined,
  options: SigningOptions,
  kind: 'issue' | 'import' = 'issue',
): Promise<Plan<IssuedLicense>> {
  if (draft.lease && !store) invalidTerms('Leases are kept in the ledger. Issue this license with one.');
  const earlier = store && (await issuedBefore(store, draft));
  if (!store || !earlier) {
    const signed = await sealWording(await settle(draft), options);
    const plan = { result: { ...signed, created: true }, record: store && replacing(undefined, kind, signed) };
    const { lease } = draft;
    return store && lease ? andThen(plan, () => setLeaseRule(signed.license.number, lease)) : plan;
  }
  const { number } = earlier.license;
  if (earlier.revoked) options.onWarning?.(`License ${number} is revoked.`);
  if (changesLease(earlier, draft.lease))
    options.onWarning?.(`License ${number} keeps the lease that it has. Change that with \`licsign renew\`.`);
  if (isSignedAs(earlier, options)) return { result: { ...published(earlier), created: false } };
  options.onWarning?.(
    `License ${number} was issued as ${earlier.format} with key ${earlier.keyId}. It is signed anew as now asked.`,
  );
  const signed = await sealVersion(earlier, wordingOf(earlier.license), options);
  return { result: { ...signed, created: false }, record: replacing(earlier, 'reissue', signed) };
}

function* isRevokedOnly(number: string): Steps<boolean> {
  return (yield* isRevoked(number)) && (yield* currentEventId(number)) === undefined;
}

/** Signs a license for these terms. With a ledger, the same number and terms give the same license again. */
export async function issueLicense(terms: Terms, given: IssueOptions): Promise<IssuedLicense> {
  const options = plainOptions(given);
  const draft = requireExpiry(draftTerms(terms, options));
  draft.scalars.number ??= randomNumber();
  const store = options.ledger && storeOf(options.ledger);
  const { number } = draft.scalars;
  const issued = await recordOne(store, async () => {
    if (await store?.read(() => isRevokedOnly(number))) options.onWarning?.(`License ${number} is revoked.`);
    return planIssue(draft, store, options);
  });
  warnIfExpired(issued.license, options);
  return present(issued, options);
}
