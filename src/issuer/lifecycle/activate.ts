import { fail, quote } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { needsActivation } from '../../format/terms/seats.js';
import { entryOf } from '../ledger/entries.js';
import { noteReuser } from '../ledger/seats.js';
import { standingOf } from '../ledger/standing.js';
import type { Standing } from '../ledger/standing.js';
import type { Steps, Work } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { Warnings } from '../messages/warnings.js';
import { present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
import { checkScalar } from '../terms/check.js';
import { plainOptions } from '../terms/given.js';
import { warnIfExpired } from '../terms/wording.js';
import { copyFor } from './copies.js';
import type { SeatOptions } from './copies.js';
import { andThen, recordOne } from './record.js';
import type { Plan } from './record.js';
import type { LedgerOptions } from './renew.js';
import { unrevoked, warnIfOtherKey } from './versions.js';
import { warnIfWaiting } from './waiting-renewal.js';

export interface Activation extends SignedLicense {
  /** False when the machine held a seat already. */
  created: boolean;
  seatsTaken: number;
}

/** Throws unless the machine holds a seat or can have one. */
export function requireSeat({ license, seat, rivals }: Standing, leaving?: string): void {
  const number = quote(license.number);
  if (!needsActivation(license)) {
    fail(
      'no-seats',
      `License ${number} is not one to activate: it has no seats, or is bound to a machine already. Change it with \`licsign renew\`.`,
    );
  }
  if (!seat && rivals.filter((held) => held !== leaving).length >= (license.seats ?? 0)) {
    fail(
      'seats-taken',
      `All seats of license ${number} are taken (${license.seats}). Free one with \`licsign deactivate\`, or add some with \`licsign renew --seats\`.`,
    );
  }
}

/** A seat that gives way to the new one in the same change. */
export interface Takeover {
  machine: string;
  /** Runs under the lock, and may refuse. */
  free: Work<void>;
}

/** A seat keeps its first fingerprint. Following each change would let it creep to another machine. */
export async function planActivation(
  store: Store,
  current: Standing,
  given: string,
  options: SeatOptions,
  takeover?: Takeover,
): Promise<Plan<Omit<Activation, 'seatsTaken'>>> {
  requireSeat(unrevoked(current), takeover?.machine);
  const { number } = current.license;
  const seat = current.seat?.machine;
  const isReuse = seat !== undefined && seat !== given;
  const { signed, write } = await copyFor(store, current, given, options);
  const result = { ...signed, created: !seat };
  if (!write && !isReuse) return { result };

  warnIfOtherKey(current, signed, options);
  return {
    result,
    *record() {
      const latest = unrevoked(yield* standingOf(number, given, current));
      if (latest.eventId !== current.eventId || latest.seat?.machine !== seat) return false;
      requireSeat(latest, takeover?.machine);
      if (takeover) yield* takeover.free();
      if (write) yield* write();
      if (isReuse) warnOfReuse(signed.license, given, yield* noteReuser(number, seat, given), options);
      return true;
    },
  };
}

/** As `planActivation`, for a number as someone typed it. */
export async function planSeatOn(
  store: Store,
  number: string,
  machine: string,
  options: SeatOptions,
): Promise<Plan<Omit<Activation, 'seatsTaken'>>> {
  return planActivation(store, await store.read(() => standingOf(number, machine)), machine, options);
}

/** A renamed machine and a clone of one look alike from here, so the vendor is told and decides. */
function warnOfReuse(copy: License, machine: string, reusers: number, { onWarning }: Warnings): void {
  onWarning?.(
    `${machine} reuses the seat of ${copy.machine}, which ${reusers + 1} fingerprints have now used. That is one machine that changed, or clones of it: see \`licsign get ${copy.number} --history\`.`,
  );
}

export interface ActivateOptions extends LedgerOptions, Pick<SeatOptions, 'name' | 'leaseDays'> {}

/** Takes a seat and signs a copy bound to the machine. Throws `seats-taken`, `no-seats` or `revoked`. */
export async function activateLicense(number: string, machine: string, given: ActivateOptions): Promise<Activation> {
  const options = plainOptions(given);
  const store = storeOf(options.ledger);
  const checked = checkScalar('machine', machine);
  let seatsTaken = 0;
  function* count(): Steps<void> {
    seatsTaken = (yield* entryOf(number)).machines.length;
  }
  const activation = await recordOne(store, async () => {
    const plan = await planSeatOn(store, number, checked, options);
    if (plan.record) return andThen(plan, count);
    await store.read(count);
    return plan;
  });
  warnIfExpired(activation.license, options);
  warnIfWaiting(activation.license, options);
  return present({ ...activation, seatsTaken }, options);
}
