// Putting a checked backup's records in the place of a ledger file's.
import { existsSync } from 'node:fs';
import { moveFile, unusedName } from '../../files/disk.js';
import { isDamage, refuseDamaged } from './advice.js';
import { checkWhole } from './check.js';
import { connect, sqlText } from './connection.js';
import type { Database } from './connection.js';
import { COMPANIONS, copyTo } from './copy.js';
import { missingFromBackup } from '../lost-records.js';
import type { Replaced } from '../lost-records.js';
import { ACCESS_TABLES } from '../restored.js';
import { migrate, schemaVersion } from './schema.js';

/** The rows are replaced in one transaction, so a service that has the ledger open goes on with the new ones. */
function replaceRows(database: Database, source: string): Replaced {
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
        if (ACCESS_TABLES.includes(name)) continue;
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
function replaceFile(path: string, source: string): Replaced {
  const kept = unusedName(path, 'replaced');
  const existed = existsSync(path);
  for (const ending of COMPANIONS) if (existsSync(path + ending)) moveFile(path + ending, kept + ending);
  if (existed) moveFile(path, kept);
  moveFile(source, path);
  return { kept: existed ? kept : null, changedSince: [] };
}

export async function replaceRecords(path: string, source: string): Promise<Replaced> {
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
