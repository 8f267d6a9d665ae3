// Beside a license file, a folder keeps the licenses that it replaced and those that have not started yet.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { filesIn, writeAtomically } from './files.js';

export function keptFolder(file: string): string {
  return `${file}.kept`;
}

/** They count only while the file itself is there, so that removing it removes the license. */
export function keptBeside(file: string): string[] {
  const kept = filesIn(keptFolder(file)).filter((path) => /^[\da-f]{16}\.xml$/.test(basename(path)));
  return kept.length > 0 && existsSync(file) ? kept : [];
}

/** Gives the path, which is the same for the same contents. */
export function keep(file: string, contents: string | Uint8Array): string {
  const path = join(keptFolder(file), `${createHash('sha256').update(contents).digest('hex').slice(0, 16)}.xml`);
  mkdirSync(dirname(path), { recursive: true });
  // A copy is as private as the file was.
  writeAtomically(path, contents, { replace: true, mode: statSync(file).mode & 0o666 });
  return path;
}
