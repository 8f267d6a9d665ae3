import { fail, quote } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { seatOf } from '../ledger/ledger.js';
import { published, Store, storeOf } from '../ledger/store.js';
import type { StoredEntry } from '../ledger/store.js';
import type { Warnings } from '../messages/warnings.js';
import { present } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { checkScalar } from '../terms/check.js';
import { plainOptions } from '../terms/given.js';
import { differences, warnIfExpired, wordingOf } from '../terms/wording.js';
import { recordOne } from './record.js';
import type { Plan } from './record.js';
import type { LedgerOptions } from './renew.js';
import { isSignedAs, keepingFormat, sealVersion, unrevoked, warnIfOtherKey } from './versions.js';

export interface Activation extends SignedLicense {
  /** False when the machine held a seat already. */
  created: boolean;
  seatsTaken: number;
}

/** A seat keeps its first fingerprint. Following each change would let it creep to another machine. */
function findSeat({ license, machines }: StoredEntry, machine: string): string | undefined {
  const number = quote(license.number);
  if (license.seats === undefined || license.machine) {
    fail(
      'no-seats',
      `License ${number} is not one to activate: it has no seats, or is bound to a machine already. Change it with \`licsign renew\`.`,
    );
  }
  const seat = seatOf(machines, machine);
  if (!seat && machines.length >= license.seats) {
    fail(
      'seats-taken',
      `All seats of license ${number} are taken (${license.seats}). Free one with \`licsign deactivate\`, or add some with \`licsign renew --seats\`.`,
    );
  }
  return seat;
}

export async function planActivation(
  store: Store,
  number: string,
  machine: string,
  given: SigningOptions,
): Promise<Plan<Activation>> {
  const current = unrevoked(store.get(number));
  const options = keepingFormat(given, current);
  const seat = findSeat(current, machine);
  const copy = seat === undefined ? undefined : store.seat(current.license.number, seat);
  const wording = wordingOf(current.license);
  wording.scalars.machine = seat ?? machine;
  if (copy && isSignedAs(copy, options) && !differences(wording, wordingOf(copy.license)).length) {
    return { result: { ...published(copy), created: false, seatsTaken: current.machines.length } };
  }

  const signed = await sealVersion(current, wording, options);
  warnIfOtherKey(current, signed, options);
  const result = { ...signed, created: !seat, seatsTaken: 0 };
  const record = (): boolean => {
    const latest = unrevoked(store.get(number));
    if (latest.eventId !== current.eventId || findSeat(latest, machine) !== seat) return false;
    store.putSeat(seat ? 'reissue' : 'activate', signed, seat ?? machine);
    result.seatsTaken = latest.machines.length + (seat ? 0 : 1);
    return true;
  };
  return { result, record };
}

/** A renamed machine and a clone of one look alike from here, so the vendor is told and decides. */
async function noteReuse(store: Store, copy: License, machine: string, { onWarning }: Warnings): Promise<void> {
  const seat = copy.machine ?? '';
  const reusers = await store.patiently(() =>
    store.database.transaction(() => {
      store.noteReuse(copy.number, seat, machine);
      return store.reusersOf(copy.number, seat);
    }),
  );
  onWarning?.(
    `${machine} reuses the seat of ${seat}, which ${reusers.length + 1} fingerprints have now used. That is one machine that changed, or clones of it: see \`licsign get ${copy.number} --history\`.`,
  );
}

/** Takes a seat and signs a copy bound to the machine. Throws `seats-taken`, `no-seats` or `revoked`. */
export async function activateLicense(number: string, machine: string, given: LedgerOptions): Promise<Activation> {
  const options = plainOptions(given);
  const store = storeOf(options.ledger);
  const checked = checkScalar('machine', machine);
  const activation = await recordOne(store, () => planActivation(store, number, checked, options));
  if (activation.license.machine !== checked) await noteReuse(store, activation.license, checked, options);
  warnIfExpired(activation.license, options);
  return present(activation, options);
}
