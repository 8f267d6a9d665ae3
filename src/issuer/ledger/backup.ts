// Copies of a ledger. A plain copy of the file is not safe: a writer may be half done, or have left a journal.
import { closeSync, existsSync, fsyncSync, openSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fail } from '../../format/errors.js';
import { temporaryBeside, toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { checkWritable, identityOf, linkedFile, moveFile, writeFile } from '../files/disk.js';
import type { Warnings } from '../messages/warnings.js';
import { isDamage, refuseDamaged } from './advice.js';
import { connect, sqlText } from './connection.js';
import type { Database } from './connection.js';
import { FileStore } from './file-store.js';
import { keepIfRicher } from './lost-records.js';
import { revokedNumbers } from './revocations.js';
import { storeOf } from './store.js';
import type { Ledger } from './types.js';

export interface BackupReport {
  licenses: number;
  revoked: number;
}

/** The endings of the files that may lie beside a database, and hold a part of it. */
export const COMPANIONS = ['-journal', '-wal', '-shm'];

function companionsOf(path: string): string[] {
  return COMPANIONS.map((ending) => path + ending);
}

/** Runs `work` with a name beside `path`, and removes whatever is left under that name. */
export async function withTemporary<T>(path: string, work: (temporary: string) => Promise<T>): Promise<T> {
  const temporary = temporaryBeside(path);
  try {
    return await work(temporary);
  } finally {
    for (const leftover of [temporary, ...companionsOf(temporary)]) rmSync(leftover, { force: true });
  }
}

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

/** Writes the ledger as it is at one moment to a new file, which is as private as the ledger. */
export function copyTo(database: Database, path: string): void {
  try {
    // SQLite takes an empty file, and keeps its permissions.
    writeFile(path, '', { mode: statSync(database.path).mode & 0o666 });
    database.exec(`VACUUM ledger INTO ${sqlText(path)}`);
    const descriptor = openSync(path, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}

function checkTarget(database: Database, out: string, force: boolean | undefined): void {
  checkWritable(out, force);
  const target = identityOf(out);
  if ((target && target === identityOf(database.path)) || companionsOf(database.path).includes(out)) {
    fail('exists', `${out} is the ledger itself. Choose another name.`);
  }
  const journal = companionsOf(out).find((companion) => existsSync(companion));
  if (journal) {
    fail(
      'exists',
      `${journal} would corrupt a backup beside it, and may belong to a ledger in use. Choose another name.`,
    );
  }
}

/** Writes a checked copy of the ledger, consistent while other processes write. */
export async function backUpLedger(
  ledger: Ledger,
  to: PathOrUrl,
  options: Warnings & { force?: boolean | undefined } = {},
): Promise<BackupReport> {
  const store = storeOf(ledger) as FileStore;
  const out = linkedFile(resolve(toPath(to, 'The backup')));
  checkTarget(store.database, out, options.force);
  return withTemporary(out, async (temporary) => {
    await store.patiently(() => copyTo(store.database, temporary));
    const copy = await connect(temporary);
    let report: BackupReport;
    try {
      report = checkWhole(copy);
    } catch (error) {
      if (isDamage(error)) refuseDamaged(store.database.path);
      throw error;
    } finally {
      copy.close();
    }
    await keepIfRicher(out, temporary, options);
    moveFile(temporary, out);
    return report;
  });
}
