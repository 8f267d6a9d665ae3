// Copies of a ledger file. A plain one is not safe: a writer may be half done, or have left a journal.
import { rmSync, statSync } from 'node:fs';
import { temporaryBeside } from '../../../verifier/internal.js';
import { flushFile, writeFile } from '../../files/disk.js';
import { sqlText } from './connection.js';
import type { Database } from './connection.js';

/** The endings of the files that may lie beside a database, and hold a part of it. */
export const COMPANIONS = ['-journal', '-wal', '-shm'];

export function companionsOf(path: string): string[] {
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

/** Writes the ledger as it is at one moment to a new file, which is as private as the ledger. */
export function copyTo(database: Database, path: string): void {
  try {
    // SQLite takes an empty file, and keeps its permissions.
    writeFile(path, '', { mode: statSync(database.path).mode & 0o666 });
    database.exec(`VACUUM ledger INTO ${sqlText(path)}`);
    flushFile(path);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}
