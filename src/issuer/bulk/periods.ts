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
  seats: number;
}

/** Exports run oldest or newest first, so of two rows for one period the one with more seats is taken as the upgrade. */
function replaces(period: Period, other: Period): boolean {
  const end = lastMoment(period.expiry);
  const otherEnd = lastMoment(other.expiry);
  return end === otherEnd ? period.product === other.product && period.seats >= other.seats : end > otherEnd;
}

/** Finds the rows that a later period of the same number replaces. */
export class Periods {
  private readonly latest = new Map<string, Period>();
  private readonly starts = new Map<string, string>();

  /** Only a subscription can have several rows for one period. */
  constructor(private readonly subscriptions: boolean) {}

  add(row: number, draft: Draft): void {
    const { number, product, start, seats } = draft.scalars;
    const expiry = fixedExpiry(draft);
    if (!number || !expiry) return;
    const latest = this.latest.get(number);
    const period = { row, expiry, product, seats: Number(seats ?? 0) };
    if (!latest || replaces(period, latest)) this.latest.set(number, period);
    const earliest = this.starts.get(number);
    if (start && (!earliest || parseDate(start) < parseDate(earliest))) this.starts.set(number, start);
  }

  /** Why another row stands for this one, if one does. Rows of another product are items and not periods. */
  reasonToSkip(row: number, draft: Draft): string | undefined {
    const latest = this.latest.get(draft.scalars.number ?? '');
    const expiry = fixedExpiry(draft);
    if (!latest || !expiry || latest.row === row || latest.product !== draft.scalars.product) return undefined;
    if (lastMoment(latest.expiry) > lastMoment(expiry)) return `row ${latest.row} is its renewal, to ${latest.expiry}`;
    return this.subscriptions ? `row ${latest.row} is for the same period, and its terms are taken` : undefined;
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
