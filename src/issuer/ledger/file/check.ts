import { refuseDamaged } from './advice.js';
import type { Database } from './connection.js';
import { FileStore } from './store.js';
import { revokedNumbers } from '../revocations.js';
import type { BackupReport } from '../types.js';

/** Reads every page and index. Throws `ledger-failed` for damage. */
export function checkWhole(database: Database): BackupReport {
  return database.read(() => {
    const verdict = database.first<{ integrity_check: string }>('PRAGMA ledger.integrity_check(1)');
    if (verdict?.integrity_check !== 'ok' || database.first('PRAGMA ledger.foreign_key_check'))
      refuseDamaged(database.path);
    const counted = database.first<{ count: number }>('SELECT count(*) AS count FROM licenses');
    return { licenses: counted?.count ?? 0, revoked: new FileStore(database).carryOut(revokedNumbers).length };
  });
}
