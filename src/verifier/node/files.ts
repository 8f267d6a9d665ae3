import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode } from '../../format/errors.js';

/** Room for most licenses, and small enough for Node to take from its pool. */
const FIRST_READ = 2048;

/** Reads one byte past `maxBytes` at most, so a huge file or an endless device is never read whole. */
export function readCapped(source: string | number, maxBytes: number): Uint8Array {
  const descriptor = typeof source === 'number' ? source : fs.openSync(source, 'r');
  try {
    let buffer = Buffer.allocUnsafe(Math.min(FIRST_READ, maxBytes + 1));
    let length = 0;
    while (length <= maxBytes) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, maxBytes + 1));
      const count = readSome(descriptor, buffer.subarray(length));
      if (count === 0) break;
      length += count;
    }
    return buffer.subarray(0, length);
  } finally {
    if (descriptor !== source) fs.closeSync(descriptor);
  }
}

function readSome(descriptor: number, chunk: Uint8Array): number {
  for (;;) {
    try {
      return fs.readSync(descriptor, chunk);
    } catch (error) {
      // Windows reports the end of a pipe as an error, and a non-blocking pipe may have nothing yet.
      if (errorCode(error) === 'EOF') return 0;
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

export interface WriteOptions {
  /** Without it, a file that exists is an `EEXIST` error. */
  replace?: boolean | undefined;
  /** Defaults to that of the file replaced. */
  mode?: number | undefined;
  /** Skips the flush to disk, for files that can be written again from a record. */
  quick?: boolean;
}

/** The name of a file being written. It holds the writer's process id. */
export const TEMPORARY_FILE = /^\.licsign-(\d+)-[\da-f]+\.tmp$/;

export function temporaryBeside(path: string): string {
  return join(dirname(path), `.licsign-${process.pid}-${randomUUID().slice(-12)}.tmp`);
}

/** Readers see the old contents or the new, never a part. */
export function writeAtomically(path: string, data: string | Uint8Array, options: WriteOptions = {}): void {
  // Replacing a symbolic link would leave the file behind it as it was.
  const replaced = options.replace ? fs.statSync(path, { throwIfNoEntry: false }) : undefined;
  const target = replaced ? fs.realpathSync(path) : path;
  const temporary = temporaryBeside(target);
  const descriptor = fs.openSync(temporary, 'wx', options.mode ?? (replaced ? replaced.mode & 0o777 : 0o666));
  try {
    try {
      fs.writeFileSync(descriptor, data);
      if (!options.quick) fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    if (options.replace) fs.renameSync(temporary, target);
    else moveIfAbsent(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

function moveIfAbsent(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    // FAT drives and some network shares have no hard links.
    if (errorCode(error) === 'EEXIST' || fs.existsSync(to)) throw error;
    fs.renameSync(from, to);
    return;
  }
  fs.unlinkSync(from);
}

/** The paths in a folder; none when it cannot be listed. */
export function filesIn(folder: string): string[] {
  try {
    return fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => join(folder, name)) : [];
  } catch {
    return [];
  }
}

export function isFile(path: string): boolean {
  try {
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}
