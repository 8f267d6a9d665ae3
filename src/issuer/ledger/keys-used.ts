import type { Store } from './store.js';

/** The key of the ledger's last signature, if `keyId` signed nothing in it. Undefined for an empty ledger too. */
export function keyUsedInstead({ database }: Store, keyId: string): string | undefined {
  // The key in use is among the last events, so searching backwards ends at once.
  if (database.first('SELECT 1 FROM events WHERE key_id = ? ORDER BY id DESC LIMIT 1', keyId)) return undefined;
  const sql = 'SELECT key_id FROM events WHERE key_id IS NOT NULL ORDER BY id DESC LIMIT 1';
  return database.first<{ key_id: string }>(sql)?.key_id;
}
