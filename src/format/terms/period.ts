// When a license is in force, in milliseconds since 1970.
import { DAY } from './dates.js';
import type { License } from './license.js';

/** The last valid millisecond; Infinity for a license that never expires. */
export function endOf({ expiresAt }: License): number {
  return expiresAt?.getTime() ?? Infinity;
}

/** The last millisecond at which the app still runs. */
export function endOfGrace(license: License): number {
  return endOf(license) + (license.graceDays ?? 0) * DAY;
}
