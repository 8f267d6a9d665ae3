// Totals over the whole ledger. A license's file is read only where it may have grace.
import { endOfGrace } from '../../format/terms/period.js';
import { IS_HELD, selectEntries } from './entries.js';
import { all, clock, first } from './steps.js';
import type { Steps, Value } from './steps.js';

export function* countOf(rows: string, ...values: Value[]): Steps<number> {
  return (yield* first<{ count: number }>(`SELECT count(*) AS count FROM ${rows}`, ...values))?.count ?? 0;
}

export function countLicenses(): Steps<number> {
  return countOf('licenses');
}

export function countIssued(from: number, before: number): Steps<number> {
  const instants = [from, before].map((time) => new Date(time).toISOString());
  return countOf("events WHERE kind = 'issue' AND at >= ? AND at < ?", ...instants);
}

export function countExpiring(from: number, before: number): Steps<number> {
  return countOf('licenses WHERE expires_at >= ? AND expires_at < ? AND revoked_event_id IS NULL', from, before);
}

/** The seats that are held on licenses that run, by product. */
export function* countSeats(): Steps<Map<string, number>> {
  const now = yield* clock();
  const unexpired = yield* all<{ product: string; count: number }>(
    `SELECT coalesce(l.product, '') AS product, count(*) AS count FROM activations a CROSS JOIN licenses l
     WHERE l.number = a.number AND ${IS_HELD} AND revoked_event_id IS NULL AND (expires_at IS NULL OR expires_at >= ?1) GROUP BY 1`,
    now,
  );
  const counts = new Map(unexpired.map(({ product, count }) => [product, count]));
  const mayBeInGrace = yield* selectEntries(
    `WHERE l.expires_at < ?1 AND l.revoked_event_id IS NULL AND instr(e.file, 'graceDays') > 0
       AND EXISTS (SELECT 1 FROM activations a WHERE a.number = l.number)`,
  );
  for (const { license, machines } of mayBeInGrace) {
    const product = license.product ?? '';
    if (endOfGrace(license) >= now && machines.length > 0)
      counts.set(product, (counts.get(product) ?? 0) + machines.length);
  }
  return counts;
}
