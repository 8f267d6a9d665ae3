// The copy that a seat is given: bound to its machine, and a lease if the license has a rule for that.
import { fail, quote } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { extendLease, leaseEndOf, putFloatingSeat, putSeat } from '../ledger/seats.js';
import { published, Store } from '../ledger/store.js';
import type { StoredEntry } from '../ledger/store.js';
import type { SignedLicense } from '../signing/seal.js';
import { wholeNumber } from '../terms/check.js';
import { differences, wordingOf } from '../terms/wording.js';
import { leaseEnd, leaseLength, sealLease } from './leases.js';
import type { CopyOptions } from './leases.js';
import { isSignedAs, keepingFormat, sealVersion } from './versions.js';
import { bridgedVersion, runningVersion } from './waiting-renewal.js';

export interface SeatOptions extends CopyOptions {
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
  write?: () => void;
}

async function plainCopyFor(
  store: Store,
  current: StoredEntry,
  seat: string | undefined,
  machine: string,
  options: SeatOptions,
): Promise<Copy> {
  const { name, nonce } = options;
  // A machine that holds a seat has a copy for today already.
  const needsToday = options.running || seat === undefined;
  const basis = bridgedVersion(store, current) ?? (needsToday ? runningVersion(store, current) : current);
  if (basis.text !== current.text) {
    options.onWarning?.(
      `This copy has the terms that run today. Activate the machine again for those that start on ${current.license.start}.`,
    );
  }
  const held = seat === undefined ? undefined : store.seat(current.license.number, seat);
  const wording = wordingOf(basis.license);
  wording.scalars.machine = machine;
  const isHeld =
    held && isSignedAs(held, keepingFormat(options, basis)) && !differences(wording, wordingOf(held.license)).length;
  if (isHeld && nonce === undefined) return { signed: published(held) };
  const signed = await sealVersion(basis, wording, options, { nonce });
  return isHeld
    ? { signed }
    : { signed, write: () => putSeat(store, seat ? 'reissue' : 'activate', signed, machine, { name }) };
}

async function leaseFor(
  store: Store,
  current: StoredEntry,
  seat: string | undefined,
  machine: string,
  length: number,
  options: SeatOptions,
): Promise<Copy> {
  const { number } = current.license;
  const basis = runningVersion(store, current);
  const now = store.now();
  const end = leaseEnd(basis.license, now, length, seat === undefined ? 0 : leaseEndOf(store, number, seat));
  const signed = await sealLease(basis, { machine, now, end }, options);
  const details = { name: options.name, leaseUntil: end };
  const write = (): void => {
    if (seat !== undefined) extendLease(store, number, seat, details);
    else if (current.floatingMinutes === undefined) putSeat(store, 'activate', signed, machine, details);
    else putFloatingSeat(store, current, machine, details);
  };
  return { signed, write };
}

function lengthAsked(current: StoredEntry, { leaseDays }: SeatOptions): number | undefined {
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

/** `seat` is the one that `machine` holds already, if any. */
export function copyFor(
  store: Store,
  current: StoredEntry,
  seat: string | undefined,
  machine: string,
  options: SeatOptions,
): Promise<Copy> {
  const length = lengthAsked(current, options);
  if (length === undefined) return plainCopyFor(store, current, seat, machine, options);
  return leaseFor(store, current, seat, machine, length, options);
}
