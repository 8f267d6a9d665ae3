// The rows of seats and their leases. A change reads the license first, and so holds it.
import { fail, quote } from '../../format/errors.js';
import { sameMachine } from '../../format/terms/machine.js';
import type { SignedLicense } from '../signing/seal.js';
import { formatInstant } from '../terms/dates.js';
import type { LeaseRule } from '../terms/types.js';
import { entryOf, IS_HELD } from './entries.js';
import { append, stored } from './events.js';
import type { FileRow, Stored } from './events.js';
import { idsOf } from './machine-ids.js';
import { all, clock, first, run } from './steps.js';
import type { Steps } from './steps.js';
import type { EventKind } from './types.js';

/** No machine changes so often, and requests must not grow the ledger without bound. */
const MOST_REUSERS = 100;

/** The `reason` of a `deactivate` that the customer asked for. The vendor's has none. */
export const FREED = {
  asMove: 'by the customer',
  uncounted: 'by the customer, and no move',
  /** A move too, but the copy may take a seat again. */
  givenBack: 'given back by the app',
} as const;

export interface SeatDetails {
  /** What the app calls its machine. */
  name?: string | undefined;
  leaseUntil?: number | undefined;
}

export interface SeatRow {
  machine: string;
  name: string | null;
  /** ISO 8601 instants. A floating seat has no `since`. */
  since: string | null;
  leaseUntil: string | null;
  /** To within a day, unless the seat has a lease. */
  lastSeen: string | null;
}

export interface Freeing {
  id: number;
  at: string;
  reason: string | null;
}

/** The one of `machines` that is this machine: the very same fingerprint, or else the first that matches. */
export function seatOf(machines: string[], machine: string): string | undefined {
  if (machines.includes(machine)) return machine;
  // Comparing fingerprints is slow, and a site's license has thousands.
  const ids = Object.values(idsOf(machine)).filter((id) => id !== null);
  return machines.find((held) => ids.some((id) => held.includes(id)) && sameMachine(held, machine));
}

export function refuseSeatless(number: string, machines: string[]): never {
  fail(
    'not-activated',
    `That machine holds no seat of license ${quote(number)}. Those that do: ${machines.join(', ') || 'none'}.`,
  );
}

/** The activated copy of a machine that holds a seat. */
export function* heldCopy(number: string, machine: string): Steps<Stored | undefined> {
  const sql =
    'SELECT id, key_id, format, file FROM activations a JOIN events e ON e.id = a.event_id WHERE a.number = ? AND a.machine = ?';
  const row = yield* first<FileRow>(sql, number, machine);
  return row && stored(row);
}

function* upsert(number: string, machine: string, eventId: number, details: SeatDetails): Steps<void> {
  yield* run(
    `INSERT INTO activations AS a (number, machine, event_id, name, lease_until, seen_at) VALUES (?, ?, ?, ?, ?, ?)
     ON CONFLICT (number, machine) DO UPDATE SET event_id = excluded.event_id, name = coalesce(excluded.name, a.name),
       lease_until = excluded.lease_until, seen_at = excluded.seen_at`,
    number,
    machine,
    eventId,
    details.name ?? null,
    details.leaseUntil ?? null,
    yield* clock(),
  );
}

/** Records a copy, and gives it the machine's seat. */
export function* putSeat(
  kind: EventKind,
  signed: SignedLicense,
  machine: string,
  details: SeatDetails = {},
): Steps<void> {
  const { number } = signed.license;
  yield* upsert(number, machine, yield* append(number, kind, { signed, machine }), details);
}

/** Gives the machine a seat that has no copy yet. */
export function* reserveSeat(number: string, machine: string): Steps<void> {
  yield* append(number, 'activate', { machine });
  yield* upsert(number, machine, (yield* entryOf(number)).eventId, {});
}

function* dropLapsed(number: string): Steps<void> {
  yield* run(
    `DELETE FROM activations AS a WHERE NOT EXISTS (SELECT 1 FROM licenses l WHERE l.number = a.number AND ${IS_HELD}) AND number = ?2`,
    yield* clock(),
    number,
  );
}

/** Floating seats come and go all day. So they leave no event, but to undo a freeing, and the lapsed ones leave no row. */
export function* putFloatingSeat({ license, eventId }: Stored, machine: string, details: SeatDetails): Steps<void> {
  if (yield* lastFreeing(license.number, machine)) yield* append(license.number, 'activate', { machine });
  yield* upsert(license.number, machine, eventId, details);
  yield* dropLapsed(license.number);
}

/**
 * The end of the last lease of the seat `a`, as of the time that is bound first. A lease that was given out cannot be
 * taken back, but what is left of it never grows, however far the clock is put back.
 */
export const PROMISED = 'coalesce(a.lease_until - CASE WHEN a.seen_at > ?1 THEN a.seen_at - ?1 ELSE 0 END, 0)';

/** A visit rewrites its seat's row, and adds none. */
export function* touchSeat(number: string, machine: string, { name, leaseUntil }: SeatDetails): Steps<void> {
  yield* run(
    `UPDATE activations AS a SET seen_at = ?1, name = coalesce(?2, name),
       lease_until = CASE WHEN ${PROMISED} > ?3 THEN ${PROMISED} ELSE ?3 END
     WHERE number = ?4 AND machine = ?5`,
    yield* clock(),
    name ?? null,
    leaseUntil ?? null,
    number,
    machine,
  );
}

/** 0 for a seat without a lease. */
export function* promisedEnd(number: string, machine: string): Steps<number> {
  const sql = `SELECT ${PROMISED} AS promised FROM activations a WHERE number = ?2 AND machine = ?3`;
  return (yield* first<{ promised: number }>(sql, yield* clock(), number, machine))?.promised ?? 0;
}

/** Leaves no trace. It is also for a floating seat that only seems to have lapsed, under a wrong clock, and would come back. */
export function dropSeat(number: string, machine: string): Steps<void> {
  return run('DELETE FROM activations WHERE number = ? AND machine = ?', number, machine);
}

export function dropAllSeats(number: string): Steps<void> {
  return run('DELETE FROM activations WHERE number = ?', number);
}

export function* freeSeat(number: string, machine: string, reason?: string): Steps<void> {
  const sql = 'SELECT name FROM activations WHERE number = ? AND machine = ?';
  const machineName = (yield* first<{ name: string | null }>(sql, number, machine))?.name;
  yield* append(number, 'deactivate', { machine, machineName, reason });
  yield* dropSeat(number, machine);
}

/** The rule is in no file, so its change is noted on the event of the version that was just put in force. */
export function* setLeaseRule(
  number: string,
  { checkInDays, floatingMinutes }: LeaseRule,
  from: LeaseRule = {},
): Steps<void> {
  yield* run(
    'UPDATE events SET lease_change = ? WHERE id = (SELECT event_id FROM licenses WHERE number = ?)',
    JSON.stringify({ from, to: { checkInDays, floatingMinutes } }),
    number,
  );
  // Under another rule, lapsed seats would count as held again.
  yield* dropLapsed(number);
  const sql = 'UPDATE licenses SET check_in_days = ?, floating_minutes = ? WHERE number = ?';
  yield* run(sql, checkInDays ?? null, floatingMinutes ?? null, number);
  if (floatingMinutes === undefined) return;
  const now = yield* clock();
  yield* run(
    'UPDATE activations SET seen_at = ?, lease_until = ? WHERE number = ? AND lease_until IS NULL',
    now,
    now + floatingMinutes * 60_000,
    number,
  );
}

function instant(time: number | null): string | null {
  return time === null ? null : formatInstant(Math.floor(time / 1000) * 1000);
}

export function* seatsOf(number: string): Steps<SeatRow[]> {
  type Row = Pick<SeatRow, 'machine' | 'name' | 'since'> & { lease_until: number | null; seen_at: number | null };
  const rows = yield* all<Row>(
    `SELECT a.machine, a.name, a.lease_until, a.seen_at,
       (SELECT max(at) FROM events e WHERE e.number = a.number AND e.machine = a.machine AND e.kind IN ('activate', 'import')) AS since
     FROM activations a JOIN licenses l USING (number) WHERE ${IS_HELD} AND a.number = ?2 ORDER BY a.machine`,
    yield* clock(),
    number,
  );
  return rows.map(({ machine, name, since, lease_until, seen_at }) => ({
    machine,
    name,
    leaseUntil: instant(lease_until),
    lastSeen: instant(seen_at),
    since,
  }));
}

/** The event that freed this machine's seat, unless it has been given one since. */
export function* lastFreeing(number: string, machine: string): Steps<Freeing | undefined> {
  const last = yield* first<Freeing & { kind: EventKind }>(
    `SELECT id, kind, at, reason FROM events WHERE number = ? AND machine = ? AND kind IN ('activate', 'import', 'deactivate')
     ORDER BY id DESC LIMIT 1`,
    number,
    machine,
  );
  return last?.kind === 'deactivate' ? last : undefined;
}

/** The seats that the customer has freed between two times. */
export function customersFreeings(
  number: string,
  from: number,
  to: number,
): Steps<{ machine: string; reason: string }[]> {
  return all(
    "SELECT machine, reason FROM events WHERE number = ? AND kind = 'deactivate' AND reason IS NOT NULL AND at BETWEEN ? AND ?",
    number,
    new Date(from).toISOString(),
    new Date(to).toISOString(),
  );
}

/** Notes that another fingerprint was given this seat's copy, and gives how many have been. */
export function* noteReuser(number: string, seat: string, machine: string): Steps<number> {
  const sql = "SELECT machine FROM events WHERE number = ? AND kind = 'reuse' AND reason = ?";
  const reusers = (yield* all<{ machine: string }>(sql, number, seat)).map((row) => row.machine);
  if (reusers.includes(machine) || reusers.length >= MOST_REUSERS) return reusers.length;
  yield* append(number, 'reuse', { machine, reason: seat });
  return reusers.length + 1;
}
