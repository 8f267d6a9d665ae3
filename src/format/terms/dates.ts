import { fail, quote } from '../errors.js';

/** How to read `03/04/2030`: day first or month first. */
export type DateOrder = 'dmy' | 'mdy';

export const DAY = 86400000;

const DATE =
  /^(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d\d?)[-/.](\d\d?)[-/.](\d{4}))(?:[T ]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)? ?(?:Z|([+-])([01]\d|2[0-3]):?([0-5]\d)?)?)?$/i;

/**
 * Milliseconds since 1970, whatever the machine's zone and locale; NaN when `text` is no date.
 * A date alone is the start of that day in UTC or, with `endOfDay`, its last millisecond.
 */
export function parseDate(text: string, order?: DateOrder, endOfDay?: boolean): number {
  const [
    ,
    isoYear,
    isoMonth,
    isoDay,
    first,
    second,
    localYear,
    hour,
    minute,
    seconds = 0,
    fraction = '',
    sign = '',
    zoneHour = 0,
    zoneMinute = 0,
  ] = DATE.exec(text) ?? [];
  const [left, right] = [Number(first), Number(second)];
  if (!order && left && right && left < 13 && right < 13 && left !== right) {
    fail(
      'ambiguous-date',
      `The date ${quote(text)} can be read day first or month first. Ask the vendor for a new license, or pass dateOrder.`,
    );
  }
  const dayFirst = left > 12 || (right < 13 && order === 'dmy');
  const month = Number(isoMonth ?? (dayFirst ? right : left)) - 1;

  const date = new Date(0);
  const midnight = date.setUTCFullYear(
    Number(isoYear ?? localYear),
    month,
    Number(isoDay ?? (dayFirst ? left : right)),
  );
  // A day that the month lacks rolls over into another month.
  if (date.getUTCMonth() !== month) return NaN;
  if (!hour) return endOfDay ? midnight + DAY - 1 : midnight;
  const minutes = (Number(hour) - Number(sign + zoneHour)) * 60 + Number(minute) - Number(sign + zoneMinute);
  return midnight + (minutes * 60 + Number(seconds)) * 1000 + Number(`${fraction}000`.slice(0, 3));
}

export function formatDay(time: number): string {
  return new Date(time).toISOString().split('T')[0]!;
}
