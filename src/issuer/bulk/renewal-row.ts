// A row as a change to a license that the ledger has. Applying it twice changes nothing.
import type { License } from '../../format/terms/license.js';
import { entryOf } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { versionsOf } from '../ledger/events.js';
import type { Store } from '../ledger/store.js';
import { applyChanges, warnIfShortened } from '../lifecycle/changes.js';
import type { Renewal } from '../lifecycle/changes.js';
import { changesLease } from '../lifecycle/leases.js';
import type { Plan } from '../lifecycle/record.js';
import { checkSeats, planRenewal } from '../lifecycle/renew.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { lastMoment } from '../terms/dates.js';
import { fulfils } from '../terms/wording.js';
import type { Assessment, Job, JobOptions } from './job.js';
import type { Order } from './orders.js';
import { claimFile, holdsLicense, occupiedPath } from './out-file.js';

export interface RenewedRow {
  row: number;
  number: string;
  previousExpiry: string;
  expiry: string;
}

async function isAppliedTo(license: License, renewal: Renewal): Promise<boolean> {
  return fulfils(license, applyChanges(license, renewal));
}

/** Whether some version brought this change. An old file that is run again must not undo what came after. */
async function wasApplied(store: Store, number: string, renewal: Renewal): Promise<boolean> {
  let lacked = false;
  for (const { license } of await store.read(() => versionsOf(number))) {
    // The row's dates may contradict those of an old version, which then lacks the change.
    const applied = await isAppliedTo(license, renewal).catch(() => false);
    if (applied && lacked) return true;
    lacked = !applied;
  }
  return false;
}

function hasLaterDate({ draft }: Renewal, license: License): boolean {
  return (['expiry', 'updatesUntil'] as const).some((name) => {
    const asked = draft.scalars[name];
    const held = license[name];
    return asked !== undefined && held !== undefined && lastMoment(asked) > lastMoment(held);
  });
}

/** Adds the row to `renewals` if it changes its license. */
export async function assessRenewal(
  job: Job<JobOptions & { extendOnly?: boolean | undefined }> & { store: Store },
  order: Order,
  current: StoredEntry,
  renewal: Renewal,
  renewals: RenewedRow[],
): Promise<Assessment> {
  const { row, number } = order;
  if (current.revoked) return { skip: `license ${number} is revoked` };
  const { license } = current;
  const path = occupiedPath(job, order);
  const keepsLease = !changesLease(current, renewal.draft.lease);
  if (keepsLease && (await isAppliedTo(license, renewal))) {
    if (holdsLicense(job, path, current)) return 'done';
    await claimFile(job, order, path);
    return 'unwritten';
  }
  if (await wasApplied(job.store, number, renewal)) {
    const changedSince = 'its license had these terms and was changed since. To go back to them,';
    if (!hasLaterDate(renewal, license)) return { skip: `${changedSince} use \`licsign renew NUMBER\`` };
    // The license may have been shortened for a refund, so only the vendor's own flag brings the later date back.
    if (!job.options.extendOnly) return { skip: `${changedSince} use \`licsign renew --from FILE --extend-only\`` };
    job.options.onWarning?.(
      `License ${number} was shortened after it had the terms of row ${row}, and gets them back.`,
    );
  }
  const next = applyChanges(license, renewal);
  checkSeats(current, next);
  await claimFile(job, order, path);
  warnIfShortened(license, renewal, job.options);
  if (license.product !== undefined && next.scalars.product !== license.product) {
    job.options.onWarning?.(
      `License ${number} changes its product from ${license.product} to ${next.scalars.product}. Check that the customer's app accepts that.`,
    );
  }
  renewals.push({ row, number, previousExpiry: license.expiry, expiry: next.scalars.expiry ?? license.expiry });
  return 'renewal';
}

/** Another run may have applied the row since it was checked. */
export async function planRenewalRow(
  store: Store,
  number: string,
  renewal: Renewal,
  options: SigningOptions,
): Promise<Plan<SignedLicense>> {
  const current = await store.read(() => entryOf(number));
  if (!changesLease(current, renewal.draft.lease) && (await isAppliedTo(current.license, renewal)))
    return { result: current };
  return planRenewal(store, number, renewal, options);
}
