import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  createReadStream,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import type { Stats } from 'node:fs';
import { dirname, join, parse, resolve, sep } from 'node:path';
import { errorCode, fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { readCapped, TEMPORARY_FILE, writeAtomically } from '../../verifier/internal.js';
import type { WriteOptions } from '../../verifier/internal.js';

export const OWNER_ONLY = 0o600;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: 'a part of the path is not a folder. Check the path',
  EEXIST: 'a file is in the way. Check the path',
  EACCES: 'permission was denied. Check its permissions',
  EPERM: 'permission was denied. Check its permissions',
  EROFS: 'the disk is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
};

function fileError(verb: 'read' | 'write', path: string, error: unknown): never {
  fail(`${verb}-failed`, `Cannot ${verb} ${path}: ${CAUSES[errorCode(error) ?? ''] ?? (error as Error).message}.`);
}

function refuseOverwrite(path: string): never {
  fail('exists', `${path} already exists. Pass --force to replace it, or choose another name.`);
}

/** Up to one byte past `maxBytes`, for readers that refuse an oversized file themselves. `-` is standard input. */
export function readStart(path: string, maxBytes: number): Uint8Array {
  try {
    return readCapped(path === '-' ? 0 : path, maxBytes);
  } catch (error) {
    fileError('read', path, error);
  }
}

export function readWhole(path: string, maxBytes: number): Uint8Array {
  const bytes = readStart(path, maxBytes);
  if (bytes.length > maxBytes)
    fail('too-large', `${path} is larger than ${maxBytes / MIB} MiB. Check that it is the right file.`);
  return bytes;
}

export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path);
  } catch (error) {
    fileError('read', path, error);
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
  } catch (error) {
    fileError('write', path, error);
  }
}

/** Fails before any work is done or recorded for a file that could not be written. */
export function checkWritable(path: string, replace: boolean | undefined): void {
  const isFolder = path.endsWith('/') || path.endsWith(sep);
  if (!isFolder && !existsSync(path)) makeFolder(dirname(path));
  let found: Stats | undefined;
  try {
    found = statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    fileError('write', path, error);
  }
  if (isFolder || found?.isFile() === false) {
    fail('write-failed', `Cannot write ${path}: it is a folder or a device. Name a file.`);
  }
  if (found && !replace) refuseOverwrite(path);
}

/** The same for every path to one file, and another once that file is replaced. Undefined when there is none. */
export function identityOf(path: string): string | undefined {
  const found = statSync(path, { bigint: true, throwIfNoEntry: false });
  return found && `${found.dev} ${found.ino}`;
}

/** Whether a file that starts with these bytes is SQLite's. */
export function isDatabase(start: Uint8Array): boolean {
  return Buffer.from(start).toString('latin1').startsWith('SQLite format 3');
}

export function holdsExactly(path: string, data: string | Uint8Array): boolean {
  const bytes = Buffer.from(data);
  return existsSync(path) && bytes.equals(readStart(path, bytes.length));
}

/** Atomic. A file that already holds these very bytes is left alone, so a command can be run again. */
export function writeFile(path: string, data: string | Uint8Array, options: WriteOptions = {}): void {
  try {
    writeAtomically(path, data, options);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') fileError('write', path, error);
    if (!holdsExactly(path, data)) refuseOverwrite(path);
  }
}

/** Returns once what was written to the file is on disk. */
export function flushFile(path: string): void {
  const descriptor = openSync(path, 'r+');
  fsyncSync(descriptor);
  closeSync(descriptor);
}

/** Linux gives up after as many, taking them for a circle. */
const MOST_LINKS = 40;

/** The file that a symbolic link leads to, even if it is gone. Any other path stays as it is. */
export function linkedFile(path: string): string {
  let file = path;
  try {
    for (let links = 0; links < MOST_LINKS; links++) file = resolve(realpathSync(dirname(file)), readlinkSync(file));
  } catch {
    // This one is no link.
  }
  return file;
}

/** Replaces what is at `to`. */
export function moveFile(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    fileError('write', to, error);
  }
}

/** The copy can be written, even if the original cannot. */
export function copyFile(from: string, to: string): void {
  readStart(from, 0);
  try {
    copyFileSync(from, to);
    chmodSync(to, statSync(to).mode | OWNER_ONLY);
  } catch (error) {
    fileError('write', to, error);
  }
}

/** A name to keep a file under, with the time in it: `licenses.db` gives `licenses.replaced-20301231T180000Z.db`. */
export function unusedName(path: string, word: string): string {
  const { dir, name, ext } = parse(path);
  const stem = join(dir, `${name}.${word}-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}`);
  let unused = stem + ext;
  for (let count = 2; existsSync(unused); count++) unused = `${stem}-${count}${ext}`;
  return unused;
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** Makes an output folder, clearing the half-written files of a run that was killed. */
export function prepareFolder(folder: string): void {
  if (folder === '-') fail('write-failed', 'Many files cannot go to standard output. Name a folder.');
  makeFolder(folder);
  for (const name of readdirSync(folder)) {
    const writer = Number(TEMPORARY_FILE.exec(name)?.[1]);
    // Writes are synchronous, so a file with this process's id is from an earlier one, as in a container.
    if (writer && (writer === process.pid || !isRunning(writer))) rmSync(join(folder, name), { force: true });
  }
}
