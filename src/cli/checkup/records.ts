// Whether licenses can be signed and recorded, and the records are safe.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { errorCode } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { describe, readPublicKey } from '../../issuer/keys/public-key.js';
import { trySigner } from '../../issuer/keys/try-signer.js';
import type { Signer } from '../../issuer/keys/types.js';
import { ageOfBackupsIn } from '../../issuer/ledger/backup-folder.js';
import { countLicenses } from '../../issuer/ledger/counts.js';
import { backupAge } from '../../issuer/ledger/last-backup.js';
import { storeOf } from '../../issuer/ledger/store.js';
import { tryWriting } from '../../issuer/ledger/try-store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { DEFAULT_PUBLIC_KEY, readPublicKeys } from '../flags/keys.js';
import type { Setup } from '../flags/service.js';
import { newKeyWarning } from '../flags/signing.js';
import { counted } from '../terminal.js';
import { failure, ok, warning } from './findings.js';
import type { Verdict } from './findings.js';

const HOUR = 3_600_000;

function idOf(publicKey: string): string {
  return describe(readPublicKey(publicKey)).keyId;
}

export async function* checkKey(
  signer: Signer,
  ledger: Ledger | undefined,
  { trustKeys }: Setup,
  tries: boolean,
): AsyncIterable<Verdict> {
  const keyId = idOf(signer.publicKey);
  const trusted = trustKeys.map(idOf);
  const [shipped = keyId] = existsSync(DEFAULT_PUBLIC_KEY) ? (await readPublicKeys(undefined, true)).map(idOf) : [];
  if (tries) await trySigner(signer);
  const isNew = ledger && (await newKeyWarning(ledger, keyId, trusted));
  if (isNew) yield warning(isNew);
  if (shipped !== keyId && !trusted.includes(shipped)) {
    yield failure(
      `Key ${keyId} signs, but ${DEFAULT_PUBLIC_KEY} is key ${shipped}, and apps that trust only that refuse every license. Put the pair back together, or name that file with --trust-key if apps trust both.`,
    );
  } else if (!isNew) {
    yield ok(`Key ${keyId} ${tries ? 'signs' : 'is loaded'}.`);
  }
}

/** A path that is still to be made goes by the nearest folder above it. */
function obstacleTo(path: string): string | undefined {
  try {
    accessSync(path, constants.W_OK);
    return undefined;
  } catch (error) {
    return errorCode(error) === 'ENOENT' && dirname(path) !== path ? obstacleTo(dirname(path)) : errorCode(error);
  }
}

export async function* checkLedger(ledger: Ledger): AsyncIterable<Verdict> {
  const store = storeOf(ledger);
  const count = await store.read(countLicenses);
  await tryWriting(store);
  yield ok(`${store.name} has ${counted(count, 'license')}, and takes changes.`);
}

function spelled(span: number): string {
  if (span < 2 * HOUR) return counted(Math.floor(span / 60_000), 'minute');
  return span < 2 * DAY ? counted(Math.floor(span / HOUR), 'hour') : counted(Math.floor(span / DAY), 'day');
}

export async function* checkBackups(ledger: Ledger | undefined, { backups }: Setup): AsyncIterable<Verdict> {
  const obstacle = backups && obstacleTo(resolve(backups.folder));
  if (obstacle) yield warning(`Backups cannot be written to ${backups.folder} (${obstacle}). Check its permissions.`);
  // A ledger that was lost or restored does not know of its newest backup.
  const age = Math.min(
    ledger ? await storeOf(ledger).read(backupAge) : Infinity,
    backups ? ageOfBackupsIn(backups.folder) : Infinity,
  );
  const mend = backups
    ? `The service writes one to ${backups.folder} when it runs. If it is running, its log says why not.`
    : 'Set LICSIGN_BACKUP_TO to a folder, or run `licsign backup`.';
  if (age === Infinity) yield warning(`No backup is known. ${mend}`);
  else if (age > 2 * (backups?.every ?? DAY)) yield warning(`The last backup is ${spelled(age)} old. ${mend}`);
  else yield ok(`The last one is ${spelled(age)} old. Copy them off this machine.`);
}
