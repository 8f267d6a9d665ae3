import { existsSync } from 'node:fs';
import { fail, LicsignError, reword } from '../../format/errors.js';
import { checkWritable, readStart, writeFile } from '../../issuer/files/disk.js';
import { findPublicKey, holdsPrivateKey } from '../../issuer/keys/public-key.js';
import { printProduct, say } from '../terminal.js';

export const FORCE = {
  force: { kind: 'switch', help: 'Replace files that exist' },
} as const;

export const FILE_OUTPUT = {
  out: { help: 'File to write (default: standard output)' },
  ...FORCE,
} as const;

export const FOLDER_OUTPUT = {
  out: { help: 'Folder to write to' },
  ...FORCE,
} as const;

export const JSON_OUTPUT = {
  json: { kind: 'switch', help: 'Print one JSON object a line' },
} as const;

export const OWNER_ONLY = 0o600;

export interface Destination {
  out?: string | undefined;
  force?: boolean | undefined;
  /** What is written is a private key. */
  private?: boolean | undefined;
}

function fileOf({ out }: Destination): string | undefined {
  return out === '-' ? undefined : out;
}

/** `--force` is for earlier output. A ledger or a private key cannot be made again. */
function refuseIrreplaceable(file: string, destination: Destination): void {
  const start = Buffer.from(readStart(file, 16384));
  const text = start.toString('latin1');
  // An encrypted key in DER shows only in being no public one.
  const isDerKey = /^0[^]{1,8}[\x02\x06]/.test(text) && (holdsPrivateKey(start) || !findPublicKey(start));
  const isKey = !destination.private && (isDerKey || /-BEGIN [A-Z ]*PRIVATE KEY|<InverseQ>/.test(text));
  const kind = text.startsWith('SQLite format 3') ? 'database' : isKey && 'private key';
  if (kind) fail('exists', `${file} is a ${kind}, which even --force does not replace. Choose another name.`);
}

/** Call before signing or recording. A `repeat` may find its own earlier file there. */
export function checkOutput(destination: Destination, repeat: boolean = false): void {
  const file = fileOf(destination);
  if (!file) return;
  checkWritable(file, destination.force || repeat);
  if (destination.force && existsSync(file)) refuseIrreplaceable(file, destination);
}

export function writeOutput(destination: Destination, data: string | Uint8Array, mode?: number): void {
  const file = fileOf(destination);
  if (!file) return printProduct(data);
  checkOutput(destination, true);
  writeFile(file, data, { replace: destination.force, mode: destination.private ? OWNER_ONLY : mode });
  say(`Wrote ${file}`);
}

/** For a license that the ledger holds by now. Running the command again might issue or extend it twice. */
export function writeRecorded(destination: Destination, text: string, number: string): void {
  try {
    writeOutput(destination, text);
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    reword(error, `${error.message} The license is recorded: fetch it with \`licsign get ${number}\`.`);
  }
}
