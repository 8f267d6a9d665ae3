// The copy that a seat is given: bound to its machine, and a lease if the license has a rule for that.
import { fail, quote } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { markOf } from '../../format/terms/marks.js';
import type { Marks } from '../../format/terms/marks.js';
import type { InForce } from '../ledger/entries.js';
import { published } from '../ledger/events.js';
import { heldCopy, putFloatingSeat, putSeat, touchSeat } from '../ledger/seats.js';
import type { Standing } from '../ledger/standing.js';
import type { Steps, Work } from '../ledger/steps.js';
import type { Store } from '../ledger/store.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { wholeNumber } from '../terms/check.js';
import { differences, wordingOf } from '../terms/wording.js';
import { leaseEnd, leaseLength, sealLease } from './leases.js';
import { isSignedAs, keepingFormat, sealVersion, wordingForCopy } from './versions.js';
import { bridgedVersion, runningVersion } from './waiting-renewal.js';

export interface SeatOptions extends SigningOptions {
  /** Repeated in what is signed, so that an app can tell the reply from a replayed one. */
  nonce?: string | undefined;
  /** What the customer calls this machine. */
  name?: string | undefined;
  /** A longer lease than the license's own, for an air-gapped machine or a borrowed seat. */
  leaseDays?: number | string | undefined;
  /** Gives the version that runs today, rather than a renewal that has not started. A lease always does. */
  running?: boolean | undefined;
}

/** A copy, with the step that writes its seat; none when the ledger has all that it needs. */
interface Copy {
  signed: SignedLicense;
  write?: Work<void>;
}

/** A copy of an earlier version that still runs has the generation of the one in force. */
export function marksFor({ license, floatingMinutes }: InForce, nonce: string | undefined): Marks {
  return { nonce, generation: markOf(license, 'generation'), floating: floatingMinutes?.toString() };
}

async function plainCopyFor(store: Store, current: Standing, machine: string, options: SeatOptions): Promise<Copy> {
  const { number } = current.license;
  const { seat } = current;
  const { name, nonce } = options;
  const running = await store.read(() => runningVersion(current));
  // A machine that holds a seat has a copy for today already.
  const needsToday = options.running || seat === undefined;
  const basis = bridgedVersion(current, running) ?? (needsToday ? running : current);
  if (basis.text !== current.text) {
    options.onWarning?.(
      `This copy has the terms that run today. Activate the machine again for those that start on ${current.license.start}.`,
    );
  }
  const held = seat && (await store.read(() => heldCopy(number, seat.machine)));
  const wording = wordingForCopy(basis.license, store.now());
  wording.scalars.machine = machine;
  const isHeld =
    held && isSignedAs(held, keepingFormat(options, basis)) && !differences(wording, wordingOf(held.license)).length;
  if (isHeld && nonce === undefined) return { signed: published(held) };
  const signed = await sealVersion(basis, wording, options, marksFor(current, nonce));
  if (!isHeld) return { signed, write: () => putSeat(seat ? 'reissue' : 'activate', signed, machine, { name }) };
  // Noting each visit would make every refresh a write.
  const isSeenToday = Math.abs(store.now() - (seat?.seenAt ?? 0)) < DAY;
  return isSeenToday ? { signed } : { signed, write: () => touchSeat(number, machine, { name }) };
}

async function leaseFor(
  store: Store,
  current: Standing,
  machine: string,
  length: number,
  options: SeatOptions,
): Promise<Copy> {
  const { number } = current.license;
  const { seat } = current;
  const basis = await store.read(() => runningVersion(current));
  const now = store.now();
  const end = leaseEnd(basis.license, now, length, seat?.promised ?? 0);
  const signed = await sealLease(basis, { machine, now, end }, options, marksFor(current, options.nonce));
  const details = { name: options.name, leaseUntil: end };
  const write = (): Steps<void> => {
    if (seat) return touchSeat(number, seat.machine, details);
    if (current.floatingMinutes === undefined) return putSeat('activate', signed, machine, details);
    return putFloatingSeat(current, machine, details);
  };
  return { signed, write };
}

function lengthAsked(current: InForce, { leaseDays }: SeatOptions): number | undefined {
  const usual = leaseLength(current);
  if (leaseDays === undefined) return usual;
  if (usual === undefined) {
    fail(
      'invalid-option',
      `The copies of license ${quote(current.license.number)} are no leases, and run until it expires. Leave out --lease-days.`,
    );
  }
  return wholeNumber('leaseDays', leaseDays, 1, 3650) * DAY;
}

/** The copy that a new seat would be given, but without a machine. An app can judge it, and it runs nowhere. */
export async function sampleCopy(store: Store, current: InForce, options: SeatOptions): Promise<SignedLicense> {
  const marks = marksFor(current, options.nonce);
  const basis = await store.read(() => runningVersion(current));
  const length = leaseLength(current);
  const now = store.now();
  if (length === undefined) return sealVersion(basis, wordingForCopy(basis.license, now), options, marks);
  return sealLease(basis, { machine: undefined, now, end: leaseEnd(basis.license, now, length, 0) }, options, marks);
}

/** For the machine whose standing this is. A seat that it holds keeps its fingerprint. */
export function copyFor(store: Store, current: Standing, given: string, options: SeatOptions): Promise<Copy> {
  const machine = current.seat?.machine ?? given;
  const length = lengthAsked(current, options);
  if (length === undefined) return plainCopyFor(store, current, machine, options);
  return leaseFor(store, current, machine, length, options);
}
