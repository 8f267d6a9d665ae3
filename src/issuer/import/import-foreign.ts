// Signs the terms of another tool's license as ours, and records them.
import { endOf } from '../../format/terms/period.js';
import { entryOf, findEntry } from '../ledger/entries.js';
import { append, historyOf, published, versionsOf } from '../ledger/events.js';
import type { Stored } from '../ledger/events.js';
import { heldCopy, putSeat, seatOf } from '../ledger/seats.js';
import type { Store } from '../ledger/store.js';
import { planIssue } from '../lifecycle/issue.js';
import type { IssuedLicense } from '../lifecycle/issue.js';
import { andThen, recordOne } from '../lifecycle/record.js';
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
  const current = await store?.read(() => findEntry(number));
  if (!store || !current) return planIssue(draft, store, options, 'import');
  unforgotten(current);
  const kinds = (await store.read(() => historyOf(number))).map(({ kind }) => kind);
  if (kinds[0] !== 'import') return planIssue(draft, store, options);
  if (current.revoked) options.onWarning?.(`License ${number} is revoked.`);

  const earlier: Stored[] = [];
  for (const version of await store.read(() => versionsOf(number)))
    if (await fulfils(version.license, draft)) earlier.push(version);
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
  if (takesOver) return { result, record: replacing(current, 'import', signed) };
  return andThen({ result }, () => append(number, 'import', { signed, superseded: true }));
}

/** The copy keeps its own terms. It is in use already, so it takes a seat even when none is free. */
async function planSeat(draft: Draft, store: Store, options: SigningOptions): Promise<Plan<IssuedLicense>> {
  const { number, machine } = draft.scalars as { number: string; machine: string };
  const held = await store.read(() => heldCopy(number, machine));
  if (held && isSignedAs(held, options) && (await fulfils(held.license, draft))) {
    return { result: { ...published(held), created: false } };
  }
  const signed = await sealWording(await settle(draft), options);
  return andThen({ result: { ...signed, created: true } }, function* () {
    const { machines, license } = yield* entryOf(number);
    if (seatOf(machines, machine)) return yield* append(number, 'import', { signed, machine });
    if (machines.length >= (license.seats ?? 0)) {
      options.onWarning?.(`License ${number} now has more machines than seats. Deactivate those no longer in use.`);
    }
    return yield* putSeat('import', signed, machine);
  });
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
