// What came after a restored event may have been lost. What came after the restore is all there.
import { putSetting, settingNamed } from './settings.js';
import { first } from './steps.js';
import type { Steps } from './steps.js';

export function* noteRestore(): Steps<void> {
  const last = yield* first<{ id: number | null }>('SELECT max(id) AS id FROM events');
  yield* putSetting('restored-through', String(last?.id ?? 0));
}

/** The id of the last event that came from a backup; 0 if the ledger was never restored. */
export function* restoredThrough(): Steps<number> {
  return Number((yield* settingNamed('restored-through')) ?? 0);
}
