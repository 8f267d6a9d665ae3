// What came after a restored event may have been lost. What came after the restore is all there.
import { putSetting, settingNamed } from './settings.js';
import { first, run } from './steps.js';
import type { Steps } from './steps.js';

/** Who has access is never restored: a backup may hold a token that was removed since, or a sign-in that was ended. */
export const ACCESS_TABLES = ['tokens', 'sessions'];

export function* noteRestore(): Steps<void> {
  for (const table of ACCESS_TABLES) yield* run(`DELETE FROM ${table}`);
  const last = yield* first<{ id: number | null }>('SELECT max(id) AS id FROM events');
  yield* putSetting('restored-through', String(last?.id ?? 0));
}

/** The id of the last event that came from a backup; 0 if the ledger was never restored. */
export function* restoredThrough(): Steps<number> {
  return Number((yield* settingNamed('restored-through')) ?? 0);
}
