// A folder of scheduled backups. Each name holds the time and a hash of the contents, so a file that someone else made,
// renamed or changed is never taken for one of them.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DAY } from '../../format/terms/dates.js';
import { filesIn, TEMPORARY_FILE } from '../../verifier/internal.js';
import { makeFolder, moveFile, readChunks } from '../files/disk.js';
import { listed } from '../messages/listed.js';
import type { Warnings } from '../messages/warnings.js';
import { backUpLedger } from './backup.js';
import { withTemporary } from './file/copy.js';
import { ageAt, noteBackup } from './last-backup.js';
import { droppedBy } from './lost-records.js';
import { storeOf } from './store.js';
import type { Ledger } from './types.js';

export interface BackupSchedule {
  folder: string;
  /** In milliseconds. */
  every: number;
  keep: number;
}

export interface ScheduledBackup {
  path: string;
  time: number;
  hash: string;
}

const NAME = /^licenses-(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d)Z-([\da-f]{12})\.db$/;

async function hashOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of readChunks(path)) hash.update(chunk);
  return hash.digest('hex').slice(0, 12);
}

/** Going by their names alone, the newest first. */
export function backupsIn(folder: string): ScheduledBackup[] {
  const backups = filesIn(folder).flatMap((path) => {
    const [, dayAndHour, minute, second, hash] = NAME.exec(basename(path)) ?? [];
    const time = Date.parse(`${dayAndHour}:${minute}:${second}Z`);
    const isBackup = hash && !Number.isNaN(time) && lstatSync(path, { throwIfNoEntry: false })?.isFile();
    return isBackup ? [{ path, time, hash }] : [];
  });
  return backups.sort((left, right) => right.time - left.time);
}

/** Of the newest, in milliseconds. Infinite without one. */
export function ageOfBackupsIn(folder: string): number {
  return Math.min(...backupsIn(folder).map(({ time }) => ageAt(Date.now(), time)));
}

async function addBackup(ledger: Ledger, folder: string): Promise<ScheduledBackup> {
  const store = storeOf(ledger);
  const time = Math.floor(Date.now() / 1000) * 1000;
  const stem = join(folder, `licenses-${new Date(time).toISOString().replace(/:|\.000/g, '')}`);
  const backup = await withTemporary(stem, async (temporary) => {
    await backUpLedger(ledger, temporary);
    const hash = await hashOf(temporary);
    const path = `${stem}-${hash}.db`;
    moveFile(temporary, path);
    return { path, time, hash };
  });
  await store.write(noteBackup);
  return backup;
}

/** Why an old backup must stay although `latest` is there. */
async function reasonToKeep(old: ScheduledBackup, latest: ScheduledBackup): Promise<string | undefined> {
  if ((await hashOf(old.path)) !== old.hash) return 'it was changed or damaged after it was written';
  const dropped = await droppedBy(latest.path, old.path);
  if (!dropped) return 'it cannot be read';
  return dropped.length > 0 ? `it has records that the ledger lacks, of: ${listed(dropped, 10)}` : undefined;
}

/** Only what is older than `latest` can go, so hosts that share the folder never remove each other's newest. */
async function prune(
  { folder, keep }: BackupSchedule,
  latest: ScheduledBackup,
  { onWarning }: Warnings,
): Promise<void> {
  const older = backupsIn(folder).filter(({ time }) => time < latest.time);
  for (const old of older.slice(keep - 1)) {
    try {
      const reason = await reasonToKeep(old, latest);
      if (reason) onWarning?.(`${old.path} is kept, since ${reason}. Move it elsewhere, or restore from it.`);
      else rmSync(old.path, { force: true });
    } catch (error) {
      if (existsSync(old.path)) onWarning?.(`${old.path} could not be removed: ${(error as Error).message}`);
    }
  }
}

/** What a killed process left. Another host may be writing a younger one. */
function clearLeftovers(folder: string): void {
  for (const path of filesIn(folder).filter((file) => TEMPORARY_FILE.test(basename(file)))) {
    const found = lstatSync(path, { throwIfNoEntry: false });
    if (found?.isFile() && found.mtimeMs < Date.now() - DAY) rmSync(path, { force: true });
  }
}

/** Writes a checked backup, and only then removes old ones whose records it holds. Gives its path. */
export async function backUpToFolder(
  ledger: Ledger,
  schedule: BackupSchedule,
  warnings: Warnings = {},
): Promise<string> {
  makeFolder(schedule.folder);
  clearLeftovers(schedule.folder);
  const latest = await addBackup(ledger, schedule.folder);
  await prune(schedule, latest, warnings);
  return latest.path;
}
