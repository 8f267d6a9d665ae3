import { formatDay, parseDate, parseIsoDate } from '../format/terms/dates.js';
import type { DateOrder } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { endOf, endOfGrace } from '../format/terms/period.js';
import { make } from './dom.js';

/**
 * The dates in order, evenly spaced so that none hides another. The line after each shows whether the
 * license is in force from then on.
 */
export function timeline(
  license: License,
  now: number,
  nowLabel: string,
  dateOrder: DateOrder | undefined,
): HTMLElement {
  const { start, issued = '', expiresAt, graceDays = 0 } = license;
  const begins = start ? parseDate(start, dateOrder) : -Infinity;
  const expires = endOf(license);
  const ends = endOfGrace(license);
  const marks: [label: string, time: number][] = [
    start ? ['Start', begins] : ['Issued', parseIsoDate(issued)],
    [nowLabel, now],
    [license.licenseExpiry ? 'Lease ends' : 'Expiry', expires],
    ['Grace ends', graceDays && expiresAt ? ends : NaN],
  ];
  const steps = marks
    .filter(([, time]) => !isNaN(time))
    .sort(([, left], [, right]) => left - right)
    .map(([label, time]) => {
      const phase = time < begins || time >= ends ? 'off' : time < expires ? 'on' : 'grace';
      const day = isNaN(new Date(time).getTime()) ? 'never' : formatDay(time);
      return make('li', label === nowLabel ? `${phase} now` : phase, make('b', '', label), make('span', '', day));
    });
  return make('ol', 'timeline', ...steps);
}
