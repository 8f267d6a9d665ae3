import { fail, quote } from '../../format/errors.js';
import { DAY, formatDay, parseDate } from '../../format/terms/dates.js';
import type { DateOrder } from '../../format/terms/dates.js';
import type { Warnings } from '../messages/warnings.js';

const YEAR_10000 = Date.UTC(10_000, 0);
/** How far the earliest time zone is ahead of UTC. */
const LARGEST_OFFSET = 14 * 60 * 60 * 1000;

export function formatInstant(time: number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}

/** The present, to the second, as `issued` is written. */
export function issuedNow(): string {
  return formatInstant(Math.floor(Date.now() / 1000) * 1000);
}

/** The day `days` after that of `time`. */
export function dayAfter(time: number, days: number): string {
  if (time + days * DAY >= YEAR_10000) {
    fail(
      'invalid-terms',
      `${formatDay(time)} plus ${days === 1 ? '1 day' : `${days} days`} is after the year 9999. For a perpetual license, give --expiry never.`,
    );
  }
  return formatDay(time + days * DAY);
}

/** The last millisecond that an `expiry` or `updatesUntil` covers, as `toIso` writes them. */
export function lastMoment(iso: string): number {
  return iso === 'never' ? Infinity : parseDate(iso, undefined, true);
}

/** East of Greenwich, a start in local time keeps a customer waiting. `iso` is what `written` was read as. */
export function warnIfStartLacksZone(written: string, iso: string, { onWarning }: Warnings): void {
  const wait = parseDate(iso) - Date.now();
  const hasTime = iso.includes('T');
  const hasZone = hasTime && /(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$/i.test(written.trim());
  // A day that has not begun anywhere is meant to be in the future.
  if (wait <= 0 || hasZone || (!hasTime && wait > LARGEST_OFFSET)) return;
  onWarning?.(
    'A start without a time zone is read as UTC, which leaves the license not yet valid. If local time is meant, add its offset, as in 2030-12-31T09:00+10:00.',
  );
}

function dayAndMonth(time: number): string {
  return new Date(time).toLocaleDateString('en-GB', { day: 'numeric', month: 'long', timeZone: 'UTC' });
}

export function isAmbiguous(text: string): boolean {
  const [dayFirst, monthFirst] = [parseDate(text, 'dmy'), parseDate(text, 'mdy')];
  return !isNaN(dayFirst) && dayFirst !== monthFirst;
}

/** A date as ISO 8601, and an instant in UTC. `term` is for the message. */
export function toIso(term: string, value: string | Date, order: DateOrder | undefined): string {
  const text = value instanceof Date && !isNaN(value.getTime()) ? value.toISOString() : String(value).trim();
  if (term === 'expiry' && /^never$/i.test(text)) return 'never';
  if (order && order !== 'dmy' && order !== 'mdy') fail('invalid-option', 'The date order must be dmy or mdy.');
  if (!order && isAmbiguous(text)) {
    const readings = [parseDate(text, 'dmy'), parseDate(text, 'mdy')].map(dayAndMonth).join(' or ');
    fail('ambiguous-date', `${term} ${quote(text)} could be ${readings}. Pass --date-order dmy or mdy.`);
  }
  const time = parseDate(text, order);
  const iso = isNaN(time) ? '' : time === parseDate(text, order, true) ? formatInstant(time) : formatDay(time);
  if (!/^\d{4}-/.test(iso)) {
    const forms = `2030-12-31 or 2030-12-31T18:00:00Z${term === 'expiry' ? ', or never' : ''}`;
    fail('invalid-terms', `${term} ${quote(text)} is not a date that exists. Write it as ${forms}.`);
  }
  return iso;
}
