// The version of each license that is in force. `licenses` and `activations` point at events.
import { fail, quote } from '../../format/errors.js';
import type { SignedLicense } from '../signing/seal.js';
import { randomActivationKey } from '../terms/numbers.js';
import { append, holdLicense, stored } from './events.js';
import type { FileRow, Stored } from './events.js';
import { searchText } from './search.js';
import { all, clock, first, run } from './steps.js';
import type { Steps, Value } from './steps.js';
import type { EventKind, LedgerEntry } from './types.js';

/** A license without its seats. */
export interface InForce extends Omit<LedgerEntry, 'machines'>, Stored {}

export interface StoredEntry extends LedgerEntry, Stored {}

export interface Outline {
  number: string;
  revoked: boolean;
  forgotten: boolean;
  machines: string[];
}

export interface InForceRow extends FileRow {
  check_in_days: number | null;
  floating_minutes: number | null;
  revoked_at: string | null;
  reason: string | null;
  forgotten: number;
}

interface EntryRow extends InForceRow {
  machines: string | null;
}

/**
 * Whether the seat `a` of the license `l` is held at the time that is bound first. No timer ever frees one. A floating
 * seat counts for the length of its lease on either side of when that was given, so a clock that was ahead blocks none.
 */
export const IS_HELD =
  '(l.floating_minutes IS NULL OR ?1 BETWEEN coalesce(a.seen_at - (a.lease_until - a.seen_at), 0) AND a.lease_until)';

export const MACHINES = `(SELECT json_group_array(a.machine) FROM activations a WHERE a.number = l.number AND ${IS_HELD})`;

const FORGOTTEN = "EXISTS (SELECT 1 FROM events f WHERE f.number = l.number AND f.kind = 'forget')";

export const IN_FORCE = {
  columns: `l.check_in_days, l.floating_minutes, e.id, e.key_id, e.format, e.file, r.at AS revoked_at, r.reason, ${FORGOTTEN} AS forgotten`,
  rows: 'licenses l LEFT JOIN events e ON e.id = l.event_id LEFT JOIN events r ON r.id = l.revoked_event_id',
};

const ENTRIES = `SELECT ${IN_FORCE.columns}, ${MACHINES} AS machines FROM ${IN_FORCE.rows}`;

const ENTRY = `${ENTRIES} WHERE l.number = ?2`;

/** What `json_group_array` gave, in order. */
export function textsIn(json: string | null | undefined): string[] {
  return (JSON.parse(json ?? '[]') as string[]).sort();
}

export function inForce(row: InForceRow, earlier?: SignedLicense): InForce {
  return {
    ...stored(row, earlier),
    revoked: row.revoked_at === null ? null : { at: row.revoked_at, reason: row.reason },
    ...(row.forgotten === 1 && { forgotten: true }),
    ...(row.check_in_days && { checkInDays: row.check_in_days }),
    ...(row.floating_minutes && { floatingMinutes: row.floating_minutes }),
  };
}

function entry(row: EntryRow): StoredEntry {
  return { ...inForce(row), machines: textsIn(row.machines) };
}

export function refuseUnknownNumber(number: string): never {
  fail('unknown-number', `The ledger has no license ${quote(number)}. Look for it with \`licsign list --search\`.`);
}

export function* findEntry(number: string): Steps<StoredEntry | undefined> {
  yield* holdLicense(number);
  const row = yield* first<EntryRow>(ENTRY, yield* clock(), number);
  return row && entry(row);
}

/** For a number as someone typed it. Throws `unknown-number`. */
export function* entryOf(number: string): Steps<StoredEntry> {
  return (yield* findEntry(String(number).trim())) ?? refuseUnknownNumber(number);
}

/** The entries whose row `l` or event `e` fit the SQL `tail`, which starts with WHERE. `?1` is the present. */
export function* selectEntries(tail: string, ...values: Value[]): Steps<StoredEntry[]> {
  return (yield* all<EntryRow>(`${ENTRIES} ${tail}`, yield* clock(), ...values)).map(entry);
}

export function* allNumbers(): Steps<string[]> {
  const row = yield* first<{ numbers: string | null }>('SELECT json_group_array(number) AS numbers FROM licenses');
  return textsIn(row?.numbers);
}

/** Each license's number and the seats that do not float, without reading its file. */
export function* outline(product: string | undefined): Steps<Outline[]> {
  const rows = yield* all<{ number: string; revoked: number; forgotten: number; machines: string | null }>(
    `SELECT number, revoked_event_id IS NOT NULL AS revoked, ${FORGOTTEN} AS forgotten,
       (SELECT json_group_array(machine) FROM activations a WHERE a.number = l.number AND l.floating_minutes IS NULL) AS machines
     FROM licenses l WHERE CAST(?1 AS TEXT) IS NULL OR product = ?1 ORDER BY number`,
    product ?? null,
  );
  return rows.map((row) => ({
    number: row.number,
    revoked: row.revoked === 1,
    forgotten: row.forgotten === 1,
    machines: textsIn(row.machines),
  }));
}

/** The event in force for a number. A writer compares it with the one it signed from. */
export function* currentEventId(number: string): Steps<number | undefined> {
  yield* holdLicense(number);
  return (yield* first<{ event_id: number }>('SELECT event_id FROM licenses WHERE number = ?', number))?.event_id;
}

/**
 * Records a version and puts it in force. A number may have been revoked before the ledger had its license. A new
 * license gets its activation key here, so that no backup holds the one without the other.
 */
export function* putLicense(kind: EventKind, signed: SignedLicense): Steps<void> {
  const { number, product, expiresAt } = signed.license;
  yield* run(
    `INSERT INTO licenses (number, event_id, product, expires_at, search, activation_key, revoked_event_id)
     VALUES (CAST(?1 AS TEXT), ?2, ?3, ?4, ?5, ?6, (SELECT CASE kind WHEN 'revoke' THEN id END FROM events
       WHERE number = ?1 AND kind IN ('revoke', 'unrevoke') ORDER BY id DESC LIMIT 1))
     ON CONFLICT (number) DO UPDATE SET event_id = excluded.event_id, product = excluded.product,
       expires_at = excluded.expires_at, search = excluded.search`,
    number,
    yield* append(number, kind, { signed }),
    product ?? null,
    expiresAt?.getTime() ?? null,
    searchText(signed.license),
    randomActivationKey(),
  );
}
