// Totals over the whole ledger.
import { IS_HELD } from './entries.js';
import { conditionOf } from './selection.js';
import type { Criteria } from './selection.js';
import { all, clock, first } from './steps.js';
import type { Steps, Value } from './steps.js';

export interface Tally {
  label: string;
  count: number;
}

const MOST_TALLIES = 12;
const LARGEST_FIRST = `GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MOST_TALLIES}`;

export function* countOf(rows: string, ...values: Value[]): Steps<number> {
  return (yield* first<{ count: number }>(`SELECT count(*) AS count FROM ${rows}`, ...values))?.count ?? 0;
}

export function* countLicenses(criteria: Criteria = {}): Steps<number> {
  const { sql, values } = conditionOf(criteria, yield* clock());
  return yield* countOf(`licenses l WHERE ${sql}`, ...values);
}

/** The licenses that run, by plan. */
export function* countPlans(): Steps<Tally[]> {
  const { sql, values } = conditionOf({ status: 'running' }, yield* clock());
  return yield* all<Tally>(
    `SELECT coalesce(l.plan, '') AS label, count(*) AS count FROM licenses l WHERE ${sql} ${LARGEST_FIRST}`,
    ...values,
  );
}

/** The seats that are held on licenses that run, by product. */
export function* countSeats(): Steps<Tally[]> {
  const { sql, values } = conditionOf({ status: 'running' }, yield* clock());
  return yield* all<Tally>(
    `SELECT coalesce(l.product, '') AS label, count(*) AS count FROM activations a CROSS JOIN licenses l
     WHERE l.number = a.number AND ${IS_HELD} AND ${sql} ${LARGEST_FIRST}`,
    ...values,
  );
}
