// The seats that a customer frees, and how often they may.
import { createHash } from 'node:crypto';
import { fail } from '../format/errors.js';
import { DAY } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { entryOf, findEntry } from '../issuer/ledger/entries.js';
import type { InForce } from '../issuer/ledger/entries.js';
import { customersFreeings, dropSeat, FREED, freeSeat, promisedEnd, seatsOf } from '../issuer/ledger/seats.js';
import { findStanding, standingOf } from '../issuer/ledger/standing.js';
import type { Standing } from '../issuer/ledger/standing.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import type { Takeover } from '../issuer/lifecycle/activate.js';
import { unrevoked } from '../issuer/lifecycle/versions.js';
import { checkScalar } from '../issuer/terms/check.js';
import type { Counter } from './counter.js';
import { answersFor, authenticCopy, readByKey, refuseUnknown } from './credential.js';
import type { KeyHolder } from './credential.js';
import { isRetired, noticeFor } from './endings.js';

/** `release` is an app giving its own seat back, `replace` another machine taking it over, and `free` the rest. */
export type Leaving = 'free' | 'release' | 'replace';

export type DeactivateRequest = ({ license: string } | (KeyHolder & { license?: undefined; machine: string })) & {
  nonce?: string | undefined;
  /** Apps of 0.2.0 do not say. They release floating seats, and free the others. */
  release?: boolean | undefined;
};

export interface SeatInUse {
  id: string;
  name: string | null;
  lastSeen: string | null;
}

const MONTH = 30 * DAY;

/** Each is an event, and requests must not grow the ledger without bound. */
const MOST_FREEINGS = 1000;

/** A freed copy runs on offline, so each machine that is freed may be one more than was sold. */
function* isMove(current: InForce, seat: string, leaving: Leaving): Steps<boolean> {
  const leaseEnd = yield* promisedEnd(current.license.number, seat);
  const hasLapsed = leaseEnd !== 0 && leaseEnd < (yield* clock());
  return !hasLapsed && (!current.floatingMinutes || leaving === 'replace');
}

/** Throws `too-many-moves`. An app may give its seat back after each run, so one machine's releases are one move. */
function* checkMoves(
  { config }: Counter,
  current: InForce,
  seat: string,
  leaving: Leaving,
  counts: boolean,
): Steps<void> {
  const { movesPerMonth } = config.limits;
  const now = yield* clock();
  const freeings = yield* customersFreeings(current.license.number, now - MONTH, now + MONTH);
  const released = new Set(freeings.filter(({ reason }) => reason === FREED.givenBack).map(({ machine }) => machine));
  const moves = released.size + freeings.filter(({ reason }) => reason === FREED.asMove).length;
  const isOneMore = counts && !(leaving === 'release' && released.has(seat));
  if ((isOneMore && moves >= movesPerMonth) || freeings.length >= Math.max(MOST_FREEINGS, movesPerMonth)) {
    fail(
      'too-many-moves',
      'This license has been moved too often in the last 30 days. Ask the vendor to free the seat.',
    );
  }
}

/** Freeing a seat that is not held changes nothing. */
export function* freeForCustomer(counter: Counter, number: string, machine: string, leaving: Leaving): Steps<void> {
  const current = yield* standingOf(number, machine);
  const seat = current.seat?.machine;
  if (!seat) return yield* dropSeat(number, machine);
  const counts = yield* isMove(current, seat, leaving);
  if (leaving === 'release' && !counts) return yield* dropSeat(number, seat);
  yield* checkMoves(counter, current, seat, leaving, counts);
  const asMove = leaving === 'release' ? FREED.givenBack : FREED.asMove;
  yield* freeSeat(number, seat, counts ? asMove : FREED.uncounted);
}

export async function deactivate(
  counter: Counter,
  request: DeactivateRequest,
): Promise<{ notice?: string; tied?: boolean }> {
  const { store } = counter;
  const free = ({ license, floatingMinutes }: InForce, machine: string): Steps<void> =>
    freeForCustomer(counter, license.number, machine, (request.release ?? floatingMinutes) ? 'release' : 'free');
  function* freeByKey(holder: KeyHolder & { machine: string }): Steps<License> {
    const current = yield* readByKey(holder, entryOf);
    const machine = checkScalar('machine', holder.machine);
    yield* free(current, machine);
    return { ...current.license, machine };
  }
  function* freeByCopy(copy: License): Steps<License> {
    const current = (yield* findStanding(copy.number, copy.machine ?? '')) ?? refuseUnknown();
    if (isRetired(current, copy)) return copy;
    // A restore may have lost the copy's version, and kept its seat.
    if (!current.seat && !(yield* answersFor(current, copy))) refuseUnknown();
    if (copy.machine) yield* free(current, copy.machine);
    return copy;
  }
  const freed =
    request.license === undefined
      ? await store.write(() => freeByKey(request))
      : await authenticCopy(counter, request.license).then((copy) => store.write(() => freeByCopy(copy)));
  if (request.nonce === undefined) return {};
  const tied = (await store.read(() => findEntry(freed.number)))?.license.machine !== undefined;
  return { notice: await noticeFor(counter, 'deactivated', freed, request.nonce), tied };
}

/** Whoever knows a seat's fingerprint could run on that seat, so it is not shown. */
function seatId(number: string, machine: string): string {
  return createHash('sha256')
    .update(JSON.stringify([number, machine]))
    .digest('hex')
    .slice(0, 16);
}

/** The one that was seen longest ago comes first. */
export function seatsInUse({ store }: Counter, holder: KeyHolder): Promise<{ seats: SeatInUse[] }> {
  return store.read(function* () {
    const { number } = unrevoked(yield* readByKey(holder, entryOf)).license;
    const seats = (yield* seatsOf(number)).map(({ machine, name, lastSeen, since }) => ({
      id: seatId(number, machine),
      name: name || null,
      lastSeen: lastSeen ?? since,
    }));
    return { seats: seats.sort((left, right) => (left.lastSeen ?? '').localeCompare(right.lastSeen ?? '')) };
  });
}

/** Undefined when that seat is free already, or the machine that asks holds one. Throws `too-many-moves`. */
export function* takeoverOf(counter: Counter, current: Standing, id: string): Steps<Takeover | undefined> {
  const { number } = current.license;
  const machine = current.rivals.find((held) => seatId(number, held) === id);
  if (machine === undefined) return undefined;
  yield* checkMoves(counter, current, machine, 'replace', yield* isMove(current, machine, 'replace'));
  return { machine, free: () => freeForCustomer(counter, number, machine, 'replace') };
}
