// Lists of licenses. They are read a page at a time, so that memory stays flat and no lock is held between pages.
import { foldKey } from '../../format/activation-key.js';
import { fail } from '../../format/errors.js';
import { DAY, parseDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import { wholeNumber } from '../terms/check.js';
import { caller } from './actors.js';
import { selectEntries } from './entries.js';
import type { StoredEntry } from './entries.js';
import { fold, outsidePurchase } from './search.js';
import { clock } from './steps.js';
import type { Steps, Value, Work } from './steps.js';
import type { ListFilter } from './types.js';

const PAGE = 500;

export interface Page {
  entries: StoredEntry[];
  next?: Work<Page> | undefined;
}

interface Condition {
  sql: string;
  values: Value[];
}

interface Order {
  columns: string;
  valuesOf(license: License): Value[];
}

const BY_NUMBER: Order = { columns: 'l.number', valuesOf: ({ number }) => [number] };
const BY_EXPIRY: Order = { columns: 'l.expires_at, l.number', valuesOf: (license) => [endOf(license), license.number] };

function where(sql: string, ...values: Value[]): Condition {
  return { sql, values };
}

function* pageAfter(after: Value[], order: Order, conditions: Condition[], limit: number): Steps<Page> {
  const tests = [`(${order.columns}) > (${after.map(() => '?').join()})`, ...conditions.map(({ sql }) => sql)];
  const entries = yield* selectEntries(
    `WHERE ${tests.join(' AND ')} ORDER BY ${order.columns} LIMIT ?`,
    ...after,
    ...conditions.flatMap(({ values }) => values),
    Math.min(limit, PAGE),
  );
  const last = entries[PAGE - 1]?.license;
  if (!last || limit <= PAGE) return { entries };
  return { entries, next: () => pageAfter(order.valuesOf(last), order, conditions, limit - PAGE) };
}

export function updatesEnd({ updatesUntil = '' }: License): number {
  return parseDate(updatesUntil, undefined, true);
}

/** Those entries of a page, and of all after it, that are `wanted`. */
export function* gathered(page: Page, wanted: (entry: StoredEntry) => boolean = () => true): Steps<StoredEntry[]> {
  const entries = page.entries.filter(wanted);
  while (page.next) {
    page = yield* page.next();
    entries.push(...page.entries.filter(wanted));
  }
  return entries;
}

/** No column holds that date, so the matches are gathered and then sorted. */
function* byUpdatesEnd(conditions: Condition[], from: number, to: number): Steps<StoredEntry[]> {
  const ending = yield* gathered(
    yield* pageAfter([''], BY_NUMBER, [...conditions, where("instr(e.file, 'updatesUntil') > 0")], Infinity),
    ({ license }) => updatesEnd(license) >= from && updatesEnd(license) <= to && endOf(license) >= from,
  );
  return ending.sort((left, right) => updatesEnd(left.license) - updatesEnd(right.license));
}

export function checkFilter(filter: ListFilter): void {
  for (const name of ['expiring', 'limit'] as const) {
    if (filter[name] !== undefined) wholeNumber(name, filter[name], 0, 999_999_999);
  }
  for (const name of ['product', 'search'] as const) {
    if (filter[name] !== undefined && typeof filter[name] !== 'string') fail('invalid-option', `${name} must be text.`);
  }
}

function* matching(search: string): Steps<Condition> {
  const [text, key] = [fold(search), foldKey(search)];
  const byKey = 'upper(l.activation_key) = ?';
  if (!(yield* caller()).seesNoKeys) return where(`(instr(l.search, ?) > 0 OR ${byKey})`, text, key);
  return where(`(instr(l.search, ?) > 0 AND ${outsidePurchase('l.search', '?')} OR ${byKey})`, text, text, text, key);
}

/** The list's first page. */
export function* listPage(filter: ListFilter): Steps<Page> {
  const { product, search, expiring, updates, after, limit = Infinity } = filter;
  const conditions: Condition[] = [];
  if (product !== undefined) conditions.push(where('l.product = ?', product));
  if (search !== undefined) conditions.push(yield* matching(search));
  if (after !== undefined) conditions.push(where('l.number > ?', after));
  if (expiring === undefined) return yield* pageAfter([''], BY_NUMBER, conditions, limit);

  const now = yield* clock();
  const until = now + (expiring + 1) * DAY - 1;
  conditions.push(where('l.revoked_event_id IS NULL'));
  if (updates) return { entries: (yield* byUpdatesEnd(conditions, now, until)).slice(0, limit) };
  return yield* pageAfter([now, ''], BY_EXPIRY, [...conditions, where('l.expires_at <= ?', until)], limit);
}

/** The licenses of one address that are not revoked, the longest-running first. */
export function* licensesOf(email: string): Steps<StoredEntry[]> {
  const entries = yield* selectEntries(
    'WHERE instr(l.search, ?) > 0 AND l.revoked_event_id IS NULL ORDER BY l.expires_at DESC NULLS FIRST LIMIT 100',
    `\n${fold(email)}\n`,
  );
  return entries.filter(({ license }) => license.email?.toLowerCase() === email.toLowerCase());
}
