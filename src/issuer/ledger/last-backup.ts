// The ledger knows when it was last backed up, so every host and `doctor` can tell.
import { putSetting, settingNamed } from './settings.js';
import { clock } from './steps.js';
import type { Steps } from './steps.js';

export function* noteBackup(): Steps<void> {
  yield* putSetting('last-backup', String(yield* clock()));
}

/** Hosts' clocks may differ by this much. */
const SKEW = 60_000;

/** A backup that a wrong clock dated in the future may be of any age, so it counts as infinitely old. */
export function ageAt(now: number, time: number): number {
  return time > now + SKEW ? Infinity : Math.max(0, now - time);
}

/** In milliseconds, and infinite without a backup. */
export function* backupAge(): Steps<number> {
  return ageAt(yield* clock(), Number((yield* settingNamed('last-backup')) ?? -Infinity));
}
