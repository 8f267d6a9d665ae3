import { first } from './steps.js';
import type { Steps } from './steps.js';

/** The key of the ledger's last signature, if `keyId` signed nothing in it. Undefined for an empty ledger too. */
export function* keyUsedInstead(keyId: string): Steps<string | undefined> {
  // The key in use is among the last events, so searching backwards ends at once.
  if (yield* first('SELECT 1 FROM events WHERE key_id = ? ORDER BY id DESC LIMIT 1', keyId)) return undefined;
  const sql = 'SELECT key_id FROM events WHERE key_id IS NOT NULL ORDER BY id DESC LIMIT 1';
  return (yield* first<{ key_id: string }>(sql))?.key_id;
}
