// From a path to a ledger with today's schema.
import { existsSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fail } from '../../../format/errors.js';
import { linkedFile, makeFolder, OWNER_ONLY, unusedName } from '../../files/disk.js';
import type { Warnings } from '../../messages/warnings.js';
import { copyTo } from './copy.js';
import { connect } from './connection.js';
import type { Database } from './connection.js';
import { migrate, MIGRATIONS, schemaVersion } from './schema.js';
import type { OpenOptions } from '../types.js';
import { DEFAULT_TIMEOUT, patiently } from '../waiting.js';

/** The lock is held from before the backup until after the change, so that the backup lacks nothing. */
function upgrade(database: Database, migrations: readonly string[], { onWarning }: Warnings): void {
  database.exec('PRAGMA ledger.locking_mode = EXCLUSIVE');
  try {
    const version = database.transaction(() => schemaVersion(database, migrations.length));
    if (version === migrations.length) return;
    const backup = unusedName(database.path, `v${version}`);
    copyTo(database, backup);
    migrate(database, migrations);
    onWarning?.(
      `The ledger now has schema version ${migrations.length}, which older licsign cannot open. A copy from before is kept as ${backup}.`,
    );
  } finally {
    // The lock goes with the next read.
    database.exec('PRAGMA ledger.locking_mode = NORMAL');
    database.read(() => undefined);
  }
}

/** A ledger holds activation keys. SQLite takes an empty file, and keeps its permissions. */
function createPrivate(path: string): void {
  makeFolder(dirname(path));
  try {
    writeFileSync(linkedFile(path), '', { flag: 'wx', mode: OWNER_ONLY });
  } catch {
    // Another process was first, or else connecting names the cause.
  }
}

/** Whether opening the ledger would upgrade it. `path` must be absolute. */
export async function needsUpgrade(path: string, warnings: Warnings): Promise<boolean> {
  if (!existsSync(path)) return false;
  const database = await patiently(() => connect(path, warnings), DEFAULT_TIMEOUT);
  try {
    const version = await patiently(() => schemaVersion(database), DEFAULT_TIMEOUT);
    return version > 0 && version < MIGRATIONS.length;
  } finally {
    database.close();
  }
}

/** `path` must be absolute. */
export async function openDatabase(
  path: string,
  create: boolean,
  migrations: readonly string[] = MIGRATIONS,
  { timeout = DEFAULT_TIMEOUT, onWarning }: OpenOptions = {},
): Promise<Database> {
  if (!existsSync(path)) {
    if (!create)
      fail('no-ledger', `There is no ledger at ${path}. Issue a license first, or name the ledger with --ledger.`);
    createPrivate(path);
  }
  const database = await patiently(() => connect(path, { onWarning }), timeout);
  try {
    await patiently(() => {
      const version = schemaVersion(database, migrations.length);
      if (version === 0 && !create) {
        fail(
          'no-ledger',
          `The ledger ${path} is an empty file, as after a failed copy. Use \`licsign restore\` with a backup.`,
        );
      }
      if (version === 0) migrate(database, migrations);
      else if (version < migrations.length) upgrade(database, migrations, { onWarning });
    }, timeout);
  } catch (error) {
    database.close();
    throw error;
  }
  return database;
}
