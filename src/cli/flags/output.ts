import { statSync } from 'node:fs';
import { fail, LicsignError, reword } from '../../format/errors.js';
import { MAX_LIST_BYTES } from '../../format/text.js';
import {
  checkWritable,
  isDatabase,
  OWNER_ONLY,
  readStart,
  readWhole,
  unusedName,
  writeFile,
} from '../../issuer/files/disk.js';
import { findPublicKey, holdsPrivateKey } from '../../issuer/keys/public-key.js';
import { complain, printProduct, say } from '../terminal.js';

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

export interface Destination {
  out?: string | undefined;
  force?: boolean | undefined;
  /** What is written is a private key. */
  private?: boolean | undefined;
  /** It is the very key that the file holds, so none is lost. */
  sameKey?: boolean;
}

function fileOf({ out }: Destination): string | undefined {
  return out === '-' ? undefined : out;
}

/** `--force` is for earlier output. A ledger or a private key cannot be made again. */
export function irreplaceableKind(file: string): 'database' | 'private key' | undefined {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const start = Buffer.from(readStart(file, 16384));
  if (isDatabase(start)) return 'database';
  const text = start.toString('latin1');
  // An encrypted key in DER shows only in being no public one.
  const isDerKey = /^0[^]{1,8}[\x02\x06]/.test(text) && (holdsPrivateKey(start) || !findPublicKey(start));
  return isDerKey || /-BEGIN [A-Z ]*PRIVATE KEY|<InverseQ>/.test(text) ? 'private key' : undefined;
}

export function refuseIrreplaceable(file: string, kind: string): never {
  fail('exists', `${file} is a ${kind}, which even --force does not replace. Choose another name.`);
}

/** Copies a file that is about to be replaced, and gives the copy's name. */
export function keepCopy(file: string): string {
  const kept = unusedName(file, 'replaced');
  writeFile(kept, readWhole(file, MAX_LIST_BYTES), { mode: statSync(file).mode & 0o666 });
  return kept;
}

/** Call before signing or recording. A `repeat` may find its own earlier file there. */
export function checkOutput(destination: Destination, repeat: boolean = false): void {
  const file = fileOf(destination);
  if (!file) return;
  checkWritable(file, destination.force || repeat);
  const kind = destination.force ? irreplaceableKind(file) : undefined;
  if (kind === 'database' || (kind && !destination.private)) refuseIrreplaceable(file, kind);
}

export function writeOutput(destination: Destination, data: string | Uint8Array, mode?: number): void {
  const file = fileOf(destination);
  if (!file) return printProduct(data);
  checkOutput(destination, true);
  if (destination.force && !destination.sameKey && irreplaceableKind(file)) {
    say(`The private key that was in ${file} is kept as ${keepCopy(file)}.`);
  }
  writeFile(file, data, { replace: destination.force, mode: destination.private ? OWNER_ONLY : mode });
  say(`Wrote ${file}`);
}

/** For a license that the ledger holds by now. Running the command again might issue or extend it twice. */
export function writeRecorded(destination: Destination, text: string, number: string): void {
  const advice = `The license is recorded: fetch it with \`licsign get ${number}\`.`;
  // Standard output fails only later.
  process.stdout.prependOnceListener('error', () => complain(advice));
  try {
    writeOutput(destination, text);
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    reword(error, `${error.message} ${advice}`);
  }
}
