// What stands where a row's file is to go.
import { statSync } from 'node:fs';
import { fail, LicsignError } from '../../format/errors.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { holdsExactly, readStart } from '../files/disk.js';
import { versionsOf } from '../ledger/events.js';
import { identify, present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
import { readUnverified } from '../signing/unverified.js';
import type { Job } from './job.js';
import type { Order } from './orders.js';

/** The path of the row's file, if there is one with contents. A power cut can leave an empty one. */
export function occupiedPath(job: Job, order: Order): string | undefined {
  const path = job.pathOf(order);
  const size = path ? statSync(path, { throwIfNoEntry: false })?.size : undefined;
  if (size === 0) job.replaceable.add(order.row);
  return size ? path : undefined;
}

export function holdsLicense(job: Job, path: string | undefined, signed: SignedLicense): boolean {
  return path !== undefined && holdsExactly(path, present(signed, job.options).text);
}

function numberIn(path: string): string | undefined {
  const bytes = readStart(path, MAX_LICENSE_BYTES);
  try {
    return readUnverified(bytes).readTerms().number;
  } catch (error) {
    if (error instanceof LicsignError) return undefined;
    throw error;
  }
}

function refuseUnknown({ store }: Job, { number }: Order, path: string): never {
  const advice =
    store && numberIn(path) === number
      ? `The ledger lacks this version of license ${number}. After a restore, first take your files back with \`licsign import\`. Otherwise pass`
      : 'Pass';
  fail(
    'exists',
    `${path} already exists with other contents. ${advice} --force to replace it, or choose another folder.`,
  );
}

/** Throws `exists` unless the file may be replaced, as may a version that the ledger keeps and this key signed. */
export async function claimFile(job: Job, order: Order, path: string | undefined): Promise<void> {
  const { signer, force, allowWeakKey } = job.options;
  if (path === undefined || force) return;
  const versions = await job.store?.read(() => versionsOf(order.number));
  const held = versions?.find((version) =>
    [false, true].some((armor) => holdsExactly(path, present(version, { armor }).text)),
  );
  if (!held) refuseUnknown(job, order, path);
  const keyId = signer && identify({ signer, allowWeakKey }).keyId;
  if (keyId && keyId !== held.keyId) {
    fail(
      'exists',
      `${path} is signed with key ${held.keyId}, and this is key ${keyId}. Check the key. If your apps trust this one, pass --force to replace the file.`,
    );
  }
  job.replaceable.add(order.row);
}
