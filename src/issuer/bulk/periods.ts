// A subscription has a row for each period that was paid, and one license.
import { parseDate } from '../../format/terms/dates.js';
import { dayAfter, lastMoment } from '../terms/dates.js';
import type { Draft } from '../terms/types.js';

/** The expiry that a row asks for, unless that depends on the day of the run. */
export function fixedExpiry({ scalars: { start, expiry }, days }: Draft): string | undefined {
  return start && days !== undefined ? dayAfter(parseDate(start), days) : expiry;
}

interface Period {
  row: number;
  expiry: string;
  product: string | undefined;
}

/** Finds the rows that a later period of the same number replaces. */
export class Periods {
  private readonly latest = new Map<string, Period>();
  private readonly starts = new Map<string, string>();

  add(row: number, draft: Draft): void {
    const { number, product, start } = draft.scalars;
    const expiry = fixedExpiry(draft);
    if (!number || !expiry) return;
    const latest = this.latest.get(number);
    if (!latest || lastMoment(expiry) > lastMoment(latest.expiry)) this.latest.set(number, { row, expiry, product });
    const earliest = this.starts.get(number);
    if (start && (!earliest || parseDate(start) < parseDate(earliest))) this.starts.set(number, start);
  }

  /** The period that renews this row's. Rows of another product, or with the same end, are items and not periods. */
  renewalOf(draft: Draft): Period | undefined {
    const latest = this.latest.get(draft.scalars.number ?? '');
    const expiry = fixedExpiry(draft);
    if (!latest || !expiry || latest.product !== draft.scalars.product) return undefined;
    return lastMoment(latest.expiry) > lastMoment(expiry) ? latest : undefined;
  }

  /** Makes the latest period's draft cover the earlier ones. */
  widen(draft: Draft): void {
    const expiry = fixedExpiry(draft);
    if (!expiry) return;
    const start = this.starts.get(draft.scalars.number ?? '');
    if (start) draft.scalars.start = start;
    draft.scalars.expiry = expiry;
    draft.days = undefined;
  }
}
