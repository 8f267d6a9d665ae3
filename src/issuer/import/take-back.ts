// Puts a file that licsign signed back into a ledger that lacks it, as after a restore.
import type { License } from '../../format/terms/license.js';
import { generationOf } from '../../format/terms/marks.js';
import { findEntry, putLicense } from '../ledger/entries.js';
import { append, historyOf, published, versionsOf } from '../ledger/events.js';
import type { Stored } from '../ledger/events.js';
import { customerOf } from '../ledger/search.js';
import { dropSeat, freeSeat, heldCopy, putSeat, seatOf } from '../ledger/seats.js';
import type { Steps, Work } from '../ledger/steps.js';
import type { Store } from '../ledger/store.js';
import type { EventKind } from '../ledger/types.js';
import type { Plan } from '../lifecycle/record.js';
import type { Warnings } from '../messages/warnings.js';
import type { SignedLicense } from '../signing/seal.js';
import { readUnverified } from '../signing/unverified.js';
import { differences, wordingOf } from '../terms/wording.js';
import { warnOfLostTime } from './lost-time.js';
import { signatureValueOf } from './own-file.js';
import { displaces, hasLaterTerms, sameTerms } from './precedence.js';
import type { Held } from './precedence.js';

/**
 * What became of a file that licsign had signed:
 * - `in-force`: it is now the license's version in force.
 * - `seated`: it is an activated copy, and now holds its machine's seat.
 * - `superseded`: it is added to the history, and a later one stays in force.
 * - `known`: the ledger had it.
 * - `deactivated`: it is an activated copy whose seat was freed, and stays free.
 */
export type TakenBack = 'in-force' | 'seated' | 'superseded' | 'known' | 'deactivated';

/** The files that the ledger holds of one number, oldest first. */
export function* filesOf(number: string): Steps<(Held & { machine: string | null })[]> {
  return (yield* historyOf(number)).flatMap(({ kind, machine, keyId, text }) => {
    if (text === null || keyId === null) return [];
    const claims = readUnverified(text);
    return [{ kind, machine, keyId, text, format: claims.format ?? 'xmldsig', license: claims.readTerms() }];
  });
}

function* withKind(stored: Stored): Steps<Held> {
  const event = (yield* historyOf(stored.license.number)).findLast(({ text }) => text === stored.text);
  return { ...published(stored), kind: event?.kind ?? 'import' };
}

function* isKnown({ text, license }: SignedLicense): Steps<boolean> {
  const value = signatureValueOf(text);
  return (yield* historyOf(license.number)).some(
    (event) => event.text !== null && signatureValueOf(event.text) === value,
  );
}

/** Call before reading a number's rows. The step that it gives writes only if nothing happened to the number since. */
function* watch(number: string): Steps<(write: Work<unknown>) => Work<boolean>> {
  const events = (yield* historyOf(number)).length;
  return (write) =>
    function* () {
      if ((yield* historyOf(number)).length !== events) return false;
      yield* write();
      return true;
    };
}

/** The machine whose seat this file stands for. A license can also be issued with both seats and a machine. */
export function seatedMachine({ machine, seats }: License, current: SignedLicense | undefined): string | undefined {
  return seats === undefined || current?.license.machine === machine ? undefined : machine;
}

/** Whoever has a leaked key can write any terms, and `reissue` would sign them with the new one. */
function warnOfOtherKey(signed: SignedLicense, current: SignedLicense, { onWarning }: Warnings): void {
  const changed = differences(wordingOf(signed.license), wordingOf(current.license)).filter(
    (name) => name !== 'issued',
  );
  if (changed.length === 0) return;
  onWarning?.(
    `This file has key ${signed.keyId}, and changes ${changed.join(', ')} of a license that was last signed with key ${current.keyId}. If its key has leaked, it may be forged: check \`licsign get --history\`, and put the terms right with \`licsign renew\`.`,
  );
}

/** A file from after its copies were ended ends them once more. A machine that has a newer copy takes its seat again. */
function* putInForce(kind: EventKind, signed: SignedLicense, { onWarning }: Warnings): Steps<void> {
  const { number } = signed.license;
  const earlier = yield* findEntry(number);
  const isOlder = (file: SignedLicense | undefined): boolean =>
    file !== undefined && generationOf(file.license) < generationOf(signed.license);
  yield* putLicense(kind, signed);
  if (!earlier || !isOlder(earlier)) return;
  for (const machine of earlier.machines)
    if (isOlder(yield* heldCopy(number, machine))) yield* dropSeat(number, machine);
  onWarning?.(
    `License ${number} had its copies ended, and its old activation key works again. Run \`licsign activation-key ${number} --replace\`.`,
  );
}

export function* planVersion(signed: SignedLicense, warnings: Warnings): Steps<Plan<TakenBack>> {
  const { number } = signed.license;
  const ifUnchanged = yield* watch(number);
  if (yield* isKnown(signed)) return { result: 'known' };
  const current = yield* findEntry(number);
  if (current && customerOf(current.license) !== customerOf(signed.license)) {
    warnings.onWarning?.(
      `The ledger has license ${number} for another licensee, email or product. Check that the number was not given out twice.`,
    );
  }
  if (current && !displaces(signed, yield* withKind(current))) {
    warnOfLostTime(current.license, signed.license, warnings);
    return { result: 'superseded', record: ifUnchanged(() => append(number, 'import', { signed, superseded: true })) };
  }
  if (current) warnOfLostTime(signed.license, current.license, warnings);
  if (current && current.keyId !== signed.keyId) warnOfOtherKey(signed, current, warnings);
  return { result: 'in-force', record: ifUnchanged(() => putInForce('import', signed, warnings)) };
}

/** An activated copy may be the only trace of its license or of a renewal. Those terms then need signing unbound. */
export async function planLicenseOfCopy(
  copy: SignedLicense,
  store: Store,
  sign: (license: License) => Promise<SignedLicense>,
  warnings: Warnings,
): Promise<Plan<undefined>> {
  const { number } = copy.license;
  const ifUnchanged = await store.read(() => watch(number));
  const unbound = { ...copy.license };
  delete unbound.machine;
  const current = await store.read(() => findEntry(number));
  const isHeld = (await store.read(() => versionsOf(number))).some(({ license }) => sameTerms(license, unbound));
  if (isHeld) return { result: undefined };
  if (current && !hasLaterTerms(unbound, await store.read(() => withKind(current)))) {
    warnOfLostTime(current.license, unbound, warnings);
    return { result: undefined };
  }
  if (current) warnOfLostTime(unbound, current.license, warnings);
  const signed = await sign(unbound);
  // As a reissue, it gives way to the original if that turns up.
  return { result: undefined, record: ifUnchanged(() => putInForce('reissue', signed, warnings)) };
}

/** The copy is in use already, so it takes a seat even when none is free. */
export function* planCopy(signed: SignedLicense, machine: string): Steps<Plan<TakenBack>> {
  const { number } = signed.license;
  const ifUnchanged = yield* watch(number);
  const seat = seatOf((yield* findEntry(number))?.machines ?? [], machine);
  const wasFreed = (file: Held): boolean =>
    file.license.machine === machine &&
    (sameTerms(file.license, signed.license) || !hasLaterTerms(signed.license, file));
  if (!seat && (yield* filesOf(number)).some((file) => file.machine !== null && wasFreed(file)))
    return { result: 'deactivated' };
  if (yield* isKnown(signed)) return { result: 'known' };
  const held = seat === undefined ? undefined : yield* heldCopy(number, seat);
  if (held && !displaces(signed, yield* withKind(held))) {
    return { result: 'superseded', record: ifUnchanged(() => append(number, 'import', { signed, machine })) };
  }
  const record = ifUnchanged(function* () {
    if (seat !== undefined && seat !== machine) yield* freeSeat(number, seat);
    yield* putSeat('import', signed, machine);
  });
  return { result: 'seated', record };
}
