// Signs the terms of another tool's license as ours, and records them.
import { endOf } from '../../format/terms/period.js';
import { seatOf } from '../ledger/ledger.js';
import { putSeat } from '../ledger/seats.js';
import { published, Store } from '../ledger/store.js';
import type { Stored } from '../ledger/store.js';
import { planIssue } from '../lifecycle/issue.js';
import type { IssuedLicense } from '../lifecycle/issue.js';
import { recordOne } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { isSignedAs, replacing, unforgotten } from '../lifecycle/versions.js';
import { sealWording } from '../signing/seal.js';
import type { SigningOptions } from '../signing/seal.js';
import type { Draft } from '../terms/types.js';
import { fulfils, settle } from '../terms/wording.js';

/**
 * Other tools keep one id through renewals, so each file becomes a version. The one that ends last is in force,
 * and of two that end together the later import. A version made by `renew` is never displaced.
 */
async function planImport(
  draft: Draft,
  store: Store | undefined,
  options: SigningOptions,
): Promise<Plan<IssuedLicense>> {
  const number = draft.scalars.number!;
  const current = store?.find(number);
  if (!store || !current) return planIssue(draft, store, options, 'import');
  unforgotten(current);
  const kinds = store.history(number).map(({ kind }) => kind);
  if (kinds[0] !== 'import') return planIssue(draft, store, options);
  if (current.revoked) options.onWarning?.(`License ${number} is revoked.`);

  const earlier: Stored[] = [];
  for (const version of store.versions(number)) if (await fulfils(version.license, draft)) earlier.push(version);
  const same = earlier.findLast((version) => isSignedAs(version, options));
  if (same) return { result: { ...published(same), created: false } };

  const signed = await sealWording(await settle(draft), options);
  const result = { ...signed, created: !earlier.length };
  const takesOver = earlier.length
    ? earlier.some(({ eventId }) => eventId === current.eventId)
    : !kinds.includes('renew') && endOf(signed.license) >= endOf(current.license);
  options.onWarning?.(
    `The ledger already has license ${number}, and keeps both versions. ${takesOver ? 'This one is now' : 'The other one stays'} in force.`,
  );
  const append = (): boolean => store.append(number, 'import', { signed }) > 0;
  return { result, record: takesOver ? replacing(store, current, 'import', signed) : append };
}

/** The copy keeps its own terms. It is in use already, so it takes a seat even when none is free. */
async function planSeat(draft: Draft, store: Store, options: SigningOptions): Promise<Plan<IssuedLicense>> {
  const { number, machine } = draft.scalars as { number: string; machine: string };
  const held = store.seat(number, machine);
  if (held && isSignedAs(held, options) && (await fulfils(held.license, draft))) {
    return { result: { ...published(held), created: false } };
  }
  const signed = await sealWording(await settle(draft), options);
  const record = (): boolean => {
    const { machines, license } = store.get(number);
    if (seatOf(machines, machine)) return store.append(number, 'import', { signed, machine }) > 0;
    putSeat(store, 'import', signed, machine);
    if (machines.length >= (license.seats ?? 0)) {
      options.onWarning?.(`License ${number} now has more machines than seats. Deactivate those no longer in use.`);
    }
    return true;
  };
  return { result: { ...signed, created: true }, record };
}

export async function importDraft(
  draft: Draft,
  store: Store | undefined,
  options: SigningOptions,
): Promise<IssuedLicense> {
  const { machine, ...unbound } = draft.scalars;
  const isSeat = store && machine && unbound.seats;
  // An activated copy stands for its license and one of the seats.
  if (isSeat) await recordOne(store, () => planImport({ ...draft, scalars: unbound }, store, options));
  return recordOne(store, () => (isSeat ? planSeat(draft, store, options) : planImport(draft, store, options)));
}
