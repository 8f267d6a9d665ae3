// What stands where a row's file is to go.
import { statSync } from 'node:fs';
import { fail } from '../../format/errors.js';
import { holdsExactly } from '../files/disk.js';
import { present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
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

/** Throws `exists` unless the file may be replaced. Any version that the ledger keeps of this license may. */
export function claimFile(job: Job, order: Order, path: string | undefined): void {
  if (path === undefined || job.options.force) return;
  const isOurs = job.store
    ?.versions(order.number)
    .some((version) => [false, true].some((armor) => holdsExactly(path, present(version, { armor }).text)));
  if (!isOurs)
    fail('exists', `${path} already exists with other contents. Pass --force to replace it, or choose another folder.`);
  job.replaceable.add(order.row);
}
