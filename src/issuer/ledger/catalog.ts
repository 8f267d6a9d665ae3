// The columns by which licenses are found, filtered and sorted. They are worked out from a license's file after it is
// recorded, by whichever release that was, so issuing pays nothing for them. `listed_event_id` says how far they are.
import { parseDate } from '../../format/terms/dates.js';
import { endOfGrace, issuedAt } from '../../format/terms/period.js';
import { isTrial } from '../../format/terms/trial.js';
import { IN_FORCE, inForce, selectEntries } from './entries.js';
import type { InForce, InForceRow, StoredEntry } from './entries.js';
import { searchText, unaccented } from './search.js';
import { conditionOf } from './selection.js';
import type { Criteria } from './selection.js';
import { all, clock, run } from './steps.js';
import type { Steps } from './steps.js';

// With the plus sign, SQLite scans and sorts. That is six times as fast as following the index to each row.
const ORDERS = {
  issued: 'l.created_at, l.number',
  '-issued': 'l.created_at DESC, l.number DESC',
  expiry: '+l.expires_at NULLS LAST, l.number',
  '-expiry': '+l.expires_at DESC NULLS FIRST, l.number DESC',
  customer: 'l.customer NULLS LAST, l.number',
  '-customer': 'l.customer DESC NULLS LAST, l.number DESC',
  product: 'lower(l.product) NULLS LAST, l.number',
  '-product': 'lower(l.product) DESC NULLS LAST, l.number DESC',
  number: 'l.number',
  '-number': 'l.number DESC',
};

export type Sort = keyof typeof ORDERS;

export function isSort(text: string): text is Sort {
  return Object.hasOwn(ORDERS, text);
}

/** What the ledger knows of a license beside its terms. */
export interface Filing {
  plan: string | undefined;
  createdAt: number;
  /** A shop will extend it. */
  renews: boolean;
}

export interface Unlisted {
  entry: InForce;
  plan: string | undefined;
  createdAt: number;
  search: string;
}

export interface UnlistedSeat {
  number: string;
  machine: string;
  name: string;
}

interface UnlistedRow extends InForceRow {
  plan: string | null;
  created_at: number | null;
  search: string;
  first_kind: string;
  first_at: string;
}

/** An imported license is as old as its file says. */
function createdAtOf({ created_at, first_kind, first_at }: UnlistedRow, { license }: InForce): number {
  return created_at ?? ((first_kind === 'import' && issuedAt(license)) || Date.parse(first_at));
}

export function* unlistedLicenses(most: number): Steps<Unlisted[]> {
  const rows = yield* all<UnlistedRow>(
    `SELECT ${IN_FORCE.columns}, l.plan, l.created_at, l.search, o.kind AS first_kind, o.at AS first_at FROM ${IN_FORCE.rows}
     LEFT JOIN events o ON o.id = (SELECT min(id) FROM events WHERE number = l.number AND file IS NOT NULL)
     WHERE l.listed_event_id <> l.event_id LIMIT ?`,
    most,
  );
  return rows.map((row) => {
    const entry = inForce(row);
    return { entry, plan: row.plan ?? undefined, createdAt: createdAtOf(row, entry), search: row.search };
  });
}

/** Does nothing if the license was changed or forgotten, or its plan was noted, since it was read. */
export function listLicense(unlisted: Unlisted, plan: string | undefined): Steps<void> {
  const { entry, createdAt, search } = unlisted;
  const { license, eventId } = entry;
  const { number, licensee, email, start, expiresAt } = license;
  return run(
    `UPDATE licenses SET listed_event_id = event_id, plan = ?, created_at = ?, starts_at = ?, runs_until = ?, is_trial = ?,
       customer = ?, words = ? WHERE number = ? AND event_id = ? AND search = ? AND coalesce(plan, '') = ?`,
    plan ?? null,
    createdAt,
    start === undefined ? null : parseDate(start),
    expiresAt ? endOfGrace(license) : null,
    Number(isTrial(license)),
    unaccented(licensee || email || '') || null,
    unaccented(searchText(license)),
    number,
    eventId,
    search,
    unlisted.plan ?? '',
  );
}

export function unlistedSeats(most: number): Steps<UnlistedSeat[]> {
  return all('SELECT number, machine, name FROM activations WHERE name <> listed_name LIMIT ?', most);
}

export function listSeat({ number, machine, name }: UnlistedSeat): Steps<void> {
  const sql = 'UPDATE activations SET listed_name = ?, words = ? WHERE number = ? AND machine = ?';
  return run(sql, name, unaccented(name), number, machine);
}

/** A license's file does not name its plan. */
export function notePlan(number: string, plan: string): Steps<void> {
  return run('UPDATE licenses SET plan = ? WHERE number = ?', plan, number);
}

export function* entriesNumbered(numbers: string[]): Steps<Map<string, StoredEntry>> {
  const entries = yield* selectEntries('WHERE l.number IN (SELECT value FROM json_each(?))', JSON.stringify(numbers));
  return new Map(entries.map((entry) => [entry.license.number, entry]));
}

export function* filingsOf(numbers: string[]): Steps<Map<string, Filing>> {
  const rows = yield* all<{ number: string; plan: string | null; created_at: number | null; renews: number | null }>(
    `SELECT l.number, l.plan, l.created_at, g.renews FROM licenses l LEFT JOIN grants g ON g.number = l.number
     WHERE l.number IN (SELECT value FROM json_each(?))`,
    JSON.stringify(numbers),
  );
  const now = yield* clock();
  return new Map(
    rows.map(({ number, plan, created_at, renews }) => [
      number,
      { plan: plan ?? undefined, createdAt: created_at ?? now, renews: renews === 1 },
    ]),
  );
}

export function* selectedNumbers(criteria: Criteria, sort: Sort, offset: number, limit: number): Steps<string[]> {
  const { sql, values } = conditionOf(criteria, yield* clock());
  const rows = yield* all<{ number: string }>(
    `SELECT l.number FROM licenses l WHERE ${sql} ORDER BY ${ORDERS[sort]} LIMIT ? OFFSET ?`,
    ...values,
    limit,
    offset,
  );
  return rows.map(({ number }) => number);
}

/** Each pair that a license has, with "" for none. */
export function productsAndPlans(): Steps<{ product: string; plan: string }[]> {
  return all("SELECT DISTINCT coalesce(product, '') AS product, coalesce(plan, '') AS plan FROM licenses");
}
