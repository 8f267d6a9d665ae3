// The ledger knows when it was last backed up, so every host and `doctor` can tell.
import { putSetting, settingNamed } from './settings.js';
import { clock } from './steps.js';
import type { Steps } from './steps.js';

export function* noteBackup(): Steps<void> {
  yield* putSetting('last-backup', String(yield* clock()));
}

/** In milliseconds. It is infinite without a backup, and with one that a wrong clock dated in the future. */
export function* backupAge(): Steps<number> {
  const age = (yield* clock()) - Number((yield* settingNamed('last-backup')) ?? -Infinity);
  return age < -60_000 ? Infinity : Math.max(0, age);
}
