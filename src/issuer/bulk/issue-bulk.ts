import { fail, LicsignError, reword } from '../../format/errors.js';
import { allNumbers, currentEventId } from '../ledger/entries.js';
import { withKey } from '../lifecycle/given-key.js';
import { issuedBefore, planIssue } from '../lifecycle/issue.js';
import { isSignedAs } from '../lifecycle/versions.js';
import { earlierLicense } from '../signing/earlier-file.js';
import { requireExpiry } from '../terms/check.js';
import { fulfils } from '../terms/wording.js';
import { checkRows, countOf, openJob, signRows } from './job.js';
import type { Job, JobOptions, State } from './job.js';
import { NumberlessRows } from './numberless.js';
import type { Order } from './orders.js';
import { claimFile, holdsLicense, occupiedPath } from './out-file.js';
import { assessRenewal, planRenewalRow } from './renewal-row.js';
import type { RenewedRow } from './renewal-row.js';
import { RowKeys } from './row-keys.js';
import { reportSkipped } from './skipped.js';
import type { Paid, SkipReport } from './skipped.js';
import { readSubscriptionRow } from './subscription-row.js';
import type { SubscriptionRow } from './subscription-row.js';

export interface BulkOptions extends JobOptions {
  /** Skips a row whose number was issued with other terms, which is otherwise a fault. */
  skipExisting?: boolean | undefined;
  /** A row's activation key takes the place of another that its license has, which is otherwise a fault. */
  replaceKeys?: boolean | undefined;
}

export interface BulkReport extends SkipReport {
  /** The rows that were not skipped. */
  rows: number;
  /** Licenses that are new or, in a dry run, would be. */
  issued: number;
  /** Licenses that an earlier run issued. */
  existing: number;
  /** The rows' activation keys that the ledger did not have. */
  keys: number;
  /** Subscriptions that the ledger had, and that a row extends or upgrades. */
  renewals: RenewedRow[];
  ignoredColumns: string[];
}

/** `held` has the ledger's numbers. */
async function assessIssue(job: Job, order: Order, held: Set<string>): Promise<State> {
  const { store, options } = job;
  const { signer } = options;
  const earlier = store && held.has(order.number) ? await issuedBefore(store, order.draft) : undefined;
  if (earlier?.revoked) options.onWarning?.(`License ${order.number} is revoked.`);
  const path = occupiedPath(job, order);
  if (earlier && holdsLicense(job, path, earlier) && (!signer || isSignedAs(earlier, { ...options, signer })))
    return 'done';
  const written = path && !store ? await earlierLicense(path, options) : undefined;
  if (written && (await fulfils(written, order.draft))) return 'done';
  await claimFile(job, order, path);
  return earlier ? 'unwritten' : 'new';
}

/** Gives a reason to skip a row that differs from its license, if that is allowed. Throws any other error on. */
async function skipConflict(
  { store, options }: Job<BulkOptions>,
  { number }: Order,
  error: unknown,
): Promise<{ skip: string }> {
  if (!(error instanceof LicsignError)) throw error;
  // A stray file, or a key that is taken, must not cost a new order its license.
  const isIssued = !store || (await store.read(() => currentEventId(number))) !== undefined;
  if (!isIssued || !['conflict', 'exists'].includes(error.code)) throw error;
  if (!options.skipExisting) reword(error, `${error.message} To leave it as it is, pass --skip-existing.`);
  return { skip: 'its number was issued before, and the license or its file differs' };
}

/**
 * Issues a license for each paid row. All rows are checked first: any fault throws `invalid-rows`, with `faults`
 * listing each `{ row, message }`, and nothing is signed. Running it again finishes an interrupted job.
 */
export async function issueBulk(given: BulkOptions): Promise<BulkReport> {
  const job = await openJob(given, false);
  const { store, orders } = job;
  if (orders.bringsKeys && !store && !given.dryRun)
    fail('invalid-option', 'Activation keys are kept in the ledger. Issue these licenses with one.');
  const keys = new RowKeys(job, given.replaceKeys);
  const renewals: RenewedRow[] = [];
  const paid: Paid = new Map();
  const numberless = new NumberlessRows(store);
  // Read at once, since taking the lock for each row is slow. Signing looks each number up again.
  const held = new Set(await store?.read(allNumbers));
  const subscriptionOf = async (order: Order): Promise<SubscriptionRow | undefined> =>
    store && orders.subscriptions && !order.derived ? readSubscriptionRow(store, order) : undefined;

  const states = await checkRows(job, async (order) => {
    requireExpiry(order.draft);
    if (orders.skipped.size) paid.set(order.number, order.draft.scalars.expiry);
    try {
      const known = await subscriptionOf(order);
      if (known?.skip) return { skip: known.skip };
      if (store && known)
        return await keys.assess(
          order,
          await assessRenewal({ ...job, store }, order, known.current, known.renewal, renewals),
        );
      const state = await assessIssue(job, order, held);
      await numberless.add(order, state === 'new');
      return await keys.assess(order, state);
    } catch (error) {
      return skipConflict(job, order, error);
    }
  });
  numberless.warn(job.options);
  keys.warn();
  const left = await reportSkipped(job, paid, orders.subscriptions);
  paid.clear();

  await signRows(job, states, async (order, signing) => {
    const known = await subscriptionOf(order);
    const plan =
      store && known
        ? planRenewalRow(store, order.number, known.renewal, signing)
        : planIssue(order.draft, store, signing);
    return withKey(await plan, keys.of(order));
  });
  return {
    rows: states.size,
    issued: countOf(states, 'new'),
    existing: countOf(states, 'unwritten', 'done'),
    keys: keys.taken,
    renewals,
    ...left,
    ignoredColumns: orders.ignoredColumns,
  };
}
