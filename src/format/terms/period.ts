// When a license is in force, in milliseconds since 1970.
import { DAY, parseDate, parseIsoDate } from './dates.js';
import type { License } from './license.js';

/** How far a clock may be behind a time that has passed. It covers any time zone set wrongly. */
export const CLOCK_TOLERANCE = 2 * DAY;

/** The last valid millisecond; Infinity for a license that never expires. */
export function endOf({ expiresAt }: Pick<License, 'expiresAt'>): number {
  return expiresAt?.getTime() ?? Infinity;
}

/** As `endOf`, but for a lease it is the end of the license behind it. That never decides whether the app runs. */
export function endOfLicense(license: License): number {
  const { licenseExpiry = '' } = license;
  return licenseExpiry === 'never' ? Infinity : parseDate(licenseExpiry, 'dmy', true) || endOf(license);
}

/** The last millisecond at which the app still runs. */
export function endOfGrace(license: Pick<License, 'expiresAt' | 'graceDays'>): number {
  return endOf(license) + (license.graceDays ?? 0) * DAY;
}

/** `issued` is informative, so one that is absent or cannot be read counts as 0. */
export function issuedAt({ issued = '' }: License): number {
  const time = parseIsoDate(issued);
  return isNaN(time) ? 0 : time;
}

/** Of two versions of one number, the later `issued` is in force. At a tie, or without one, the later end is. */
export function isLaterVersion(license: License, other: License): boolean {
  const [issued, otherIssued] = [issuedAt(license), issuedAt(other)];
  if (issued !== 0 && otherIssued !== 0 && issued !== otherIssued) return issued > otherIssued;
  return endOfGrace(license) > endOfGrace(other);
}
