// The rows of seats and their leases.
import type { SignedLicense } from '../signing/seal.js';
import type { LeaseRule } from '../terms/types.js';
import { IS_HELD, Store } from './store.js';
import type { StoredEntry } from './store.js';
import type { EventKind, LedgerEntry } from './types.js';

/** No machine changes so often, and requests must not grow the ledger without bound. */
const MOST_REUSERS = 100;

/** The `reason` of a `deactivate` that the customer asked for. */
export const BY_CUSTOMER = 'by the customer';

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
}

function upsert(store: Store, number: string, machine: string, eventId: number, details: SeatDetails): void {
  store.database.run(
    `INSERT INTO activations (number, machine, event_id, name, lease_until) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT DO UPDATE SET event_id = excluded.event_id, name = coalesce(excluded.name, name), lease_until = excluded.lease_until`,
    number,
    machine,
    eventId,
    details.name ?? null,
    details.leaseUntil ?? null,
  );
}

/** Records a copy, and gives it the machine's seat. */
export function putSeat(
  store: Store,
  kind: EventKind,
  signed: SignedLicense,
  machine: string,
  details: SeatDetails = {},
): void {
  const { number } = signed.license;
  upsert(store, number, machine, store.append(number, kind, { signed, machine }), details);
}

function dropLapsed(store: Store, number: string): void {
  store.database.run(
    `DELETE FROM activations AS a WHERE number = ? AND NOT EXISTS (SELECT 1 FROM licenses l WHERE l.number = a.number AND ${IS_HELD})`,
    number,
    store.now(),
  );
}

/** Floating seats come and go all day, so they leave no event, and the lapsed ones leave no row. */
export function putFloatingSeat(
  store: Store,
  { license, eventId }: StoredEntry,
  machine: string,
  details: SeatDetails,
): void {
  upsert(store, license.number, machine, eventId, details);
  dropLapsed(store, license.number);
}

/** A check-in rewrites its seat's row, and adds none. A lease that was given out cannot be taken back, so its end only grows. */
export function extendLease(store: Store, number: string, machine: string, { name, leaseUntil }: SeatDetails): void {
  store.database.run(
    'UPDATE activations SET name = coalesce(?, name), lease_until = max(coalesce(lease_until, 0), ?) WHERE number = ? AND machine = ?',
    name ?? null,
    leaseUntil ?? null,
    number,
    machine,
  );
}

export function leaseEndOf(store: Store, number: string, machine: string): number {
  const sql = 'SELECT lease_until FROM activations WHERE number = ? AND machine = ?';
  return store.database.first<{ lease_until: number | null }>(sql, number, machine)?.lease_until ?? 0;
}

export function freeSeat(
  store: Store,
  { license, floatingMinutes }: LedgerEntry,
  machine: string,
  reason?: string,
): void {
  if (floatingMinutes === undefined) store.append(license.number, 'deactivate', { machine, reason });
  store.database.run('DELETE FROM activations WHERE number = ? AND machine = ?', license.number, machine);
}

export function setLeaseRule(store: Store, number: string, { checkInDays, floatingMinutes }: LeaseRule): void {
  // Under another rule, lapsed seats would count as held again.
  dropLapsed(store, number);
  const sql = 'UPDATE licenses SET check_in_days = ?, floating_minutes = ? WHERE number = ?';
  store.database.run(sql, checkInDays ?? null, floatingMinutes ?? null, number);
}

export function seatsOf(store: Store, number: string): SeatRow[] {
  return store.database.all<SeatRow>(
    `SELECT a.machine, a.name, strftime('%Y-%m-%dT%H:%M:%SZ', a.lease_until / 1000, 'unixepoch') AS leaseUntil,
       (SELECT max(at) FROM events e WHERE e.number = a.number AND e.machine = a.machine AND e.kind IN ('activate', 'import')) AS since
     FROM activations a JOIN licenses l USING (number) WHERE a.number = ? AND ${IS_HELD} ORDER BY a.machine`,
    number,
    store.now(),
  );
}

/** When this machine's seat was last freed; undefined if it never was. */
export function freedAt(store: Store, number: string, machine: string): number | undefined {
  const sql = "SELECT max(at) AS at FROM events WHERE number = ? AND kind = 'deactivate' AND machine = ?";
  const at = store.database.first<{ at: string | null }>(sql, number, machine)?.at;
  return at ? Date.parse(at) : undefined;
}

export function movesSince(store: Store, number: string, since: number): number {
  const sql = "SELECT count(*) AS moves FROM events WHERE number = ? AND kind = 'deactivate' AND reason = ? AND at > ?";
  return store.database.first<{ moves: number }>(sql, number, BY_CUSTOMER, new Date(since).toISOString())?.moves ?? 0;
}

/** Notes that another fingerprint was given this seat's copy, and gives how many have been. */
export function noteReuser(store: Store, number: string, seat: string, machine: string): number {
  const sql = "SELECT machine FROM events WHERE number = ? AND kind = 'reuse' AND reason = ?";
  const reusers = store.database.all<{ machine: string }>(sql, number, seat).map((row) => row.machine);
  if (reusers.includes(machine) || reusers.length >= MOST_REUSERS) return reusers.length;
  store.append(number, 'reuse', { machine, reason: seat });
  return reusers.length + 1;
}
