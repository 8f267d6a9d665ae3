import { formatDay, parseDate, parseIsoDate } from '../format/terms/dates.js';
import type { DateOrder } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { endOf, endOfGrace } from '../format/terms/period.js';

export interface TimelineStep {
  label: string;
  day: string;
  className: string;
}

/**
 * The dates in order, evenly spaced so that none hides another. The line after each shows whether the
 * license is in force from then on.
 */
export function timelineSteps(license: License, now: number, nowLabel: string, dateOrder?: DateOrder): TimelineStep[] {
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
  const phaseFrom = (time: number): string => {
    if (time < begins || time >= ends) return 'off';
    return time < expires ? 'on' : 'grace';
  };
  return marks
    .filter(([, time]) => !isNaN(time))
    .sort(([, left], [, right]) => left - right)
    .map(([label, time]) => ({
      label,
      day: isNaN(new Date(time).getTime()) ? 'never' : formatDay(time),
      className: label === nowLabel ? `${phaseFrom(time)} now` : phaseFrom(time),
    }));
}
