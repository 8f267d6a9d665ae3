// Which licenses a list or a total is about. Both take their SQL from here, so a total is the length of its list.
import { DAY } from '../../format/terms/dates.js';
import { IS_HELD } from './entries.js';
import { outsidePurchase, unaccented } from './search.js';
import type { Value } from './steps.js';

export const ENDING_DAYS = 30;

const MOST_WORDS = 8;

const UNEXPIRED = 'l.revoked_event_id IS NULL AND (l.runs_until IS NULL OR l.runs_until >= ?1)';
const RUNNING = `${UNEXPIRED} AND (l.starts_at IS NULL OR l.starts_at <= ?1)`;

/** As `summaryOf` judges. A license that a shop will renew is not ending. */
const STANDINGS = {
  running: RUNNING,
  trial: `l.is_trial = 1 AND ${RUNNING}`,
  ending: `l.expires_at BETWEEN ?1 AND ?1 + ${ENDING_DAYS * DAY} AND ${RUNNING}
    AND NOT EXISTS (SELECT 1 FROM grants g WHERE g.number = l.number AND g.renews = 1)`,
  'in-use': `${RUNNING} AND EXISTS (SELECT 1 FROM activations a WHERE a.number = l.number AND ${IS_HELD})`,
  grace: `l.expires_at < ?1 AND ${RUNNING}`,
  'not-started': `l.starts_at > ?1 AND ${UNEXPIRED}`,
  expired: 'l.revoked_event_id IS NULL AND l.runs_until < ?1',
  revoked: 'l.revoked_event_id IS NOT NULL',
};

export type Standing = keyof typeof STANDINGS;

export interface Selection {
  /** Words that are all in the license's text, or all in one machine's name. Case and accents do not count. */
  search?: string | undefined;
  status?: Standing | undefined;
  /** "" means none. */
  product?: string | undefined;
  plan?: string | undefined;
  /** Months, as `2030-12`. `expires` leaves out what has expired or was revoked. */
  issued?: string | undefined;
  expires?: string | undefined;
  /** Only the numbers after this one. */
  after?: string | undefined;
}

/** With the numbers that `search` finds by other means. */
export interface Criteria extends Selection {
  found?: string[];
  /** A purchase's id is found only when it is given whole. */
  hidesPurchases?: boolean | undefined;
}

export interface Condition {
  /** About the row `l` of `licenses`. */
  sql: string;
  /** The first is the present. */
  values: Value[];
}

function withinMonth(column: string, month: string, bound: (value: Value) => string): string {
  const start = new Date(month);
  const end = Date.UTC(start.getUTCFullYear(), start.getUTCMonth() + 1);
  return `${column} >= ${bound(start.getTime())} AND ${column} < ${bound(end)}`;
}

function matching(search: string, { found = [], hidesPurchases }: Criteria, bound: (value: Value) => string): string {
  const words = unaccented(search).split(/\s+/).slice(0, MOST_WORDS).map(bound);
  const allIn = (column: string): string => words.map((word) => `instr(${column}, ${word}) > 0`).join(' AND ');
  const own = [allIn('l.words'), ...(hidesPurchases ? words.map((word) => outsidePurchase('l.words', word)) : [])];
  return `(${own.join(' AND ')} OR l.number IN (
    SELECT a.number FROM activations a WHERE a.machine = ${bound(search)} OR a.name IS NOT NULL AND ${allIn('a.words')}
    UNION SELECT value FROM json_each(${bound(JSON.stringify(found))})))`;
}

export function conditionOf(criteria: Criteria, now: number): Condition {
  const { search, status, product, plan, issued, expires, after } = criteria;
  const values: Value[] = [now];
  const bound = (value: Value): string => `?${values.push(value)}`;
  const tests = [
    // SQLite refuses a value that no part of the statement takes.
    '?1 IS NOT NULL',
    product !== undefined && `coalesce(l.product, '') = ${bound(product)}`,
    plan !== undefined && `coalesce(l.plan, '') = ${bound(plan)}`,
    status && STANDINGS[status],
    issued && withinMonth('l.created_at', issued, bound),
    expires && `${withinMonth('l.expires_at', expires, bound)} AND l.expires_at >= ?1 AND l.revoked_event_id IS NULL`,
    after !== undefined && `l.number > ${bound(after)}`,
    search !== undefined && matching(search, criteria, bound),
  ];
  return { sql: tests.filter(Boolean).join(' AND '), values };
}
