import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fail, LicsignError, reword } from '../../format/errors.js';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { checkWritable, copyFile, linkedFile, moveFile, unusedName } from '../files/disk.js';
import { isDamage, refuseDamaged } from './advice.js';
import { checkWhole, COMPANIONS, copyTo, withTemporary } from './backup.js';
import type { BackupReport } from './backup.js';
import { connect, sqlText } from './connection.js';
import type { Database } from './connection.js';
import { ledgerPath } from './database.js';
import type { OpenOptions } from './database.js';
import { FileStore } from './file-store.js';
import { missingFromBackup } from './lost-records.js';
import { noteRestore } from './restored.js';
import { migrate, schemaVersion } from './schema.js';
import { DEFAULT_TIMEOUT, patiently } from './waiting.js';

export interface RestoreReport extends BackupReport {
  /** Where the ledger that was replaced is kept; null when there was none. */
  kept: string | null;
  /** The numbers that changed after the backup was taken. Empty when the replaced ledger could not be read. */
  changedSince: string[];
}

type Outcome = Pick<RestoreReport, 'kept' | 'changedSince'>;

/** The backup itself is never opened, so nothing can change it. */
async function checkedCopy(backup: string, temporary: string): Promise<BackupReport> {
  copyFile(backup, temporary);
  // A plain copy of a folder may hold a journal, without which the file is half written.
  for (const ending of COMPANIONS) if (existsSync(backup + ending)) copyFile(backup + ending, temporary + ending);
  let copy: Database | undefined;
  try {
    copy = await connect(temporary);
    if (schemaVersion(copy) === 0) refuseDamaged(temporary);
    migrate(copy);
    new FileStore(copy).carryOut(noteRestore);
    return checkWhole(copy);
  } catch (error) {
    if (isDamage(error))
      fail('ledger-failed', `${backup} is damaged, empty or no ledger. Nothing was changed: try an older backup.`);
    if (error instanceof LicsignError) reword(error, error.message.replaceAll(temporary, backup));
    throw error;
  } finally {
    copy?.close();
  }
}

/** The rows are replaced in one transaction, so a service that has the ledger open goes on with the new ones. */
function replaceRows(database: Database, source: string): Outcome {
  if (schemaVersion(database) === 0) refuseDamaged(database.path);
  // The lock stays until the connection closes: nothing is written between the kept copy and the change.
  database.exec('PRAGMA ledger.locking_mode = EXCLUSIVE; PRAGMA foreign_keys = OFF');
  database.transaction(() => checkWhole(database));
  const kept = unusedName(database.path, 'replaced');
  copyTo(database, kept);
  migrate(database);
  database.exec(`ATTACH ${sqlText(source)} AS backup; PRAGMA ledger.secure_delete = ON`);
  try {
    return database.transaction(() => {
      const changedSince = missingFromBackup(database);
      for (const { name } of database.all<{ name: string }>(
        "SELECT name FROM backup.sqlite_master WHERE type = 'table'",
      )) {
        const table = `"${name.replaceAll('"', '""')}"`;
        database.exec(`DELETE FROM ledger.${table}; INSERT INTO ledger.${table} SELECT * FROM backup.${table}`);
      }
      return { kept, changedSince };
    });
  } finally {
    database.exec('DETACH backup');
  }
}

/** For a ledger that is missing or cannot be read. Its journal goes with it, since that would corrupt the new file. */
function replaceFile(path: string, source: string): Outcome {
  const kept = unusedName(path, 'replaced');
  const existed = existsSync(path);
  for (const ending of COMPANIONS) if (existsSync(path + ending)) moveFile(path + ending, kept + ending);
  if (existed) moveFile(path, kept);
  moveFile(source, path);
  return { kept: existed ? kept : null, changedSince: [] };
}

async function replace(path: string, source: string): Promise<Outcome> {
  if (!existsSync(path)) return replaceFile(path, source);
  let database: Database | undefined;
  try {
    database = await connect(path);
    return replaceRows(database, source);
  } catch (error) {
    if (!isDamage(error)) throw error;
  } finally {
    database?.close();
  }
  return replaceFile(path, source);
}

/** Checks a backup, keeps the ledger under another name, and puts the backup's records in its place. */
export async function restoreLedger(
  from: PathOrUrl,
  to?: PathOrUrl,
  { timeout = DEFAULT_TIMEOUT }: Pick<OpenOptions, 'timeout'> = {},
): Promise<RestoreReport> {
  const backup = resolve(toPath(from, 'The backup'));
  const path = linkedFile(ledgerPath(to));
  if (linkedFile(backup) === path) fail('invalid-option', `${backup} is the ledger itself. Name a backup of it.`);
  checkWritable(path, true);
  return withTemporary(path, async (temporary) => {
    const report = await checkedCopy(backup, temporary);
    return { ...report, ...(await patiently(() => replace(path, temporary), timeout)) };
  });
}
