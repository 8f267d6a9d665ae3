import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fail, LicsignError, reword } from '../../format/errors.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { checkWritable, copyFile, linkedFile, unusedName } from '../files/disk.js';
import { isDamage, refuseDamaged } from './file/advice.js';
import { checkWhole } from './file/check.js';
import { connect } from './file/connection.js';
import type { Database } from './file/connection.js';
import { COMPANIONS, withTemporary } from './file/copy.js';
import { FileStore } from './file/store.js';
import { backupPath, isOnPostgres, ledgerLocation } from './location.js';
import type { Replaced } from './lost-records.js';
import { replaceRecords } from './file/replace.js';
import { noteRestore } from './restored.js';
import { migrate, schemaVersion } from './file/schema.js';
import type { BackupReport, OpenOptions } from './types.js';
import { DEFAULT_TIMEOUT, patiently } from './waiting.js';

export interface RestoreReport extends BackupReport, Replaced {}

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

/** The checked copy lies beside `path` meanwhile. */
function restoring(
  backup: string,
  path: string,
  replace: (source: string) => Promise<Replaced>,
): Promise<RestoreReport> {
  return withTemporary(path, async (temporary) => ({
    ...(await checkedCopy(backup, temporary)),
    ...(await replace(temporary)),
  }));
}

/** A database has no folder, so what it held is kept in the backup's, or else in the current one. */
function folderToKeepIn(backup: string): string {
  try {
    accessSync(dirname(backup), constants.W_OK);
    return dirname(backup);
  } catch {
    return process.cwd();
  }
}

/** Checks a backup, keeps the ledger's records in a file, and puts the backup's in their place. */
export async function restoreLedger(
  from: PathOrUrl,
  to?: PathOrUrl,
  { timeout = DEFAULT_TIMEOUT }: Pick<OpenOptions, 'timeout'> = {},
): Promise<RestoreReport> {
  const backup = backupPath(from);
  const location = ledgerLocation(to);
  if (isOnPostgres(location)) {
    const postgres = await import('./postgres/replace.js');
    const kept = unusedName(join(folderToKeepIn(backup), 'licenses.db'), 'replaced');
    return restoring(backup, kept, (source) => postgres.replaceRecords(location, source, kept, timeout));
  }
  const path = linkedFile(location);
  if (linkedFile(backup) === path) fail('invalid-option', `${backup} is the ledger itself. Name a backup of it.`);
  checkWritable(path, true);
  return restoring(backup, path, (source) => patiently(() => replaceRecords(path, source), timeout));
}
