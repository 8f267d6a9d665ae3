// Whether a ledger works, without changing it.
import { putSetting, settingNamed } from './settings.js';
import type { Store } from './store.js';

export async function tryReading(store: Store): Promise<void> {
  await store.read(() => settingNamed('tried'));
}

/** Begins a change, and takes it back. */
export async function tryWriting(store: Store): Promise<void> {
  const takenBack = new Error('This change is only tried.');
  try {
    await store.write(function* () {
      yield* putSetting('tried', '');
      // PostgreSQL is sent a change only with the next question.
      yield* settingNamed('tried');
      throw takenBack;
    });
  } catch (error) {
    if (error !== takenBack) throw error;
  }
}
