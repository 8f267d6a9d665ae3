import { fail, quote } from '../errors.js';

/** How to read `03/04/2030`: day first or month first. */
export type DateOrder = 'dmy' | 'mdy';

const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

const DATE = /^(\d+)[-/.](\d\d?)[-/.](\d+)(?:[T ](.+))?$/i;
const TIME = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(?:Z|([+-])([01]\d|2[0-3]):?([0-5]\d)?)?$/i;

/** Milliseconds from midnight in UTC; NaN when `text` is no time of day. */
function parseTime(text: string): number {
  const found = TIME.exec(text);
  if (!found) return NaN;
  const [, hours, minutes, seconds = '0', fraction = '', sign, zoneHours = '0', zoneMinutes = '0'] = found;
  const local = Number(hours) * 60 + Number(minutes);
  const zone = Number(zoneHours) * 60 + Number(zoneMinutes);
  const milliseconds = Number(seconds) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
  return (sign === '-' ? local + zone : local - zone) * MINUTE + milliseconds;
}

/** NaN for a day that does not exist. */
function midnightOf(year: number, month: number, day: number): number {
  // Date.UTC would take the years 0 to 99 for 1900 to 1999.
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  // A day that the month lacks rolls over into another month.
  return date.getUTCMonth() === month - 1 ? date.getTime() : NaN;
}

/** The start of a day that is written with its year last. */
function readLocalDay(text: string, left: number, right: number, year: number, order?: DateOrder): number {
  const dayFirst = midnightOf(year, right, left);
  const monthFirst = midnightOf(year, left, right);
  if (isNaN(dayFirst)) return monthFirst;
  if (isNaN(monthFirst) || dayFirst === monthFirst) return dayFirst;
  if (!order) {
    fail(
      'ambiguous-date',
      `The date ${quote(text)} can be read day first or month first. Ask the vendor for a new license, or pass dateOrder.`,
    );
  }
  return order === 'dmy' ? dayFirst : monthFirst;
}

/**
 * Milliseconds since 1970, whatever the machine's zone and locale; NaN when `text` is no date.
 * A date alone is the start of that day in UTC or, with `endOfDay`, its last millisecond.
 */
export function parseDate(text: string, order?: DateOrder, endOfDay: boolean = false): number {
  const [, first = '', second = '', third = '', time] = DATE.exec(text) ?? [];
  const timeUnlessGiven = endOfDay ? DAY - 1 : 0;
  const sinceMidnight = time === undefined ? timeUnlessGiven : parseTime(time);
  if (isNaN(sinceMidnight)) return NaN;
  if (first.length === 4 && third.length <= 2) {
    return midnightOf(Number(first), Number(second), Number(third)) + sinceMidnight;
  }
  if (first.length <= 2 && third.length === 4) {
    return readLocalDay(text, Number(first), Number(second), Number(third), order) + sinceMidnight;
  }
  return NaN;
}

/** As `parseDate`, for text that starts with its year and so has one reading. NaN for any other. */
export function parseIsoDate(text: string): number {
  return /^\d{4}/.test(text) ? parseDate(text) : NaN;
}

/** As 2030-12-31. `toISOString` would load the time zone tables, which is a tenth of an app's first check. */
export function formatDay(time: number): string {
  const date = new Date(time);
  const parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  return parts.map((part, index) => String(part).padStart(index === 0 ? 4 : 2, '0')).join('-');
}
