// A renewal may have a start that has not come. Until then, copies must not stop the app.
import { parseDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { endOfGrace } from '../../format/terms/period.js';
import { versionsOf } from '../ledger/events.js';
import type { Stored } from '../ledger/events.js';
import { clock } from '../ledger/steps.js';
import type { Steps } from '../ledger/steps.js';
import type { Warnings } from '../messages/warnings.js';
import type { SignedLicense } from '../signing/seal.js';
import { differences, wordingOf } from '../terms/wording.js';

export function startOf({ start }: License): number {
  return start === undefined ? -Infinity : parseDate(start);
}

/** While a renewal waits for its start, the version before it is the one that runs. */
export function* runningVersion(current: Stored): Steps<SignedLicense> {
  const now = yield* clock();
  if (startOf(current.license) <= now) return current;
  const earlier = (yield* versionsOf(current.license.number)).findLast(({ license }) => startOf(license) <= now);
  return earlier && endOfGrace(earlier.license) >= now ? earlier : current;
}

/**
 * The version in force, but from the start of the one that runs now, so that one file serves across the changeover.
 * Undefined when no renewal waits, or when it changes more than the dates or leaves a gap.
 */
export function bridgedVersion(current: SignedLicense, { license: running }: SignedLicense): SignedLicense | undefined {
  if (running === current.license || endOfGrace(running) + 1 < startOf(current.license)) return undefined;
  const changed = differences(wordingOf(running), wordingOf(current.license));
  if (changed.some((name) => !['issued', 'start', 'expiry', 'updatesUntil'].includes(name))) return undefined;
  return { ...current, license: { ...current.license, start: running.start } };
}

export function warnIfWaiting({ number, start }: License, { onWarning }: Warnings): void {
  if (start !== undefined && parseDate(start) > Date.now())
    onWarning?.(`This copy of license ${number} does not run before ${start}.`);
}
