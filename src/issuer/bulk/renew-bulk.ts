import { parseDate } from '../../format/terms/dates.js';
import { endOf } from '../../format/terms/period.js';
import { entryOf } from '../ledger/entries.js';
import { storeOf } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import type { Renewal } from '../lifecycle/changes.js';
import { changesSomething } from '../lifecycle/renew.js';
import { unforgotten } from '../lifecycle/versions.js';
import { invalidTerms } from '../terms/check.js';
import { checkRows, countOf, openJob, signRows } from './job.js';
import type { JobOptions } from './job.js';
import type { Order } from './orders.js';
import { assessRenewal, planRenewalRow } from './renewal-row.js';
import type { RenewedRow } from './renewal-row.js';
import { reportSkipped } from './skipped.js';
import type { Paid, SkipReport } from './skipped.js';
import { listRows } from './table.js';

export interface RenewBulkOptions extends JobOptions {
  ledger: Ledger;
  /** Keeps an `expiry` or `updatesUntil` that is later already. */
  extendOnly?: boolean | undefined;
}

export interface RenewBulkReport extends SkipReport {
  /** The rows that were not skipped. */
  rows: number;
  /** Licenses that changed or, in a dry run, would. */
  renewals: RenewedRow[];
  /** Licenses that had the row's terms already. */
  unchanged: number;
  ignoredColumns: string[];
}

/**
 * Renews the license that each row names, and writes its file. Rows are checked as in `issueBulk`. Running it again
 * changes nothing, so `days` must have a `purchased` or `start` to count from.
 */
export async function renewBulk(given: RenewBulkOptions): Promise<RenewBulkReport> {
  const store = storeOf(given.ledger);
  const job = { ...(await openJob(given, true)), store };
  const { options, orders } = job;
  const renewalOf = ({ draft, withdrawn, purchased }: Order): Renewal => ({
    draft,
    withdrawn,
    // A payment never takes time away.
    extendOnly: options.extendOnly || orders.subscriptions || purchased !== undefined,
  });

  const renewals: RenewedRow[] = [];
  const paid: Paid = new Map();
  const early: number[] = [];
  const states = await checkRows(job, async (order) => {
    const { row, number, draft, derived, purchased } = order;
    if (derived) invalidTerms('there is no number to renew. Complete this row or remove it.');
    if (draft.days !== undefined) {
      invalidTerms(
        'a second run would add the days again. Give an expiry, or the day that they count from, as in --map "Paid at=purchased".',
      );
    }
    paid.set(number, draft.scalars.expiry);
    const renewal = renewalOf(order);
    if (!changesSomething(renewal)) invalidTerms('nothing is to be changed. Give an expiry or another term.');
    const current = unforgotten(await store.read(() => entryOf(number)));
    const state = await assessRenewal(job, order, current, renewal, renewals);
    if (state === 'renewal' && purchased && parseDate(purchased, undefined, true) < endOf(current.license))
      early.push(row);
    return state;
  });
  if (early.length) {
    options.onWarning?.(
      `On ${listRows(early, Infinity)}, the days count from a purchase made before the old expiry, so the time that was left is not added. To add it, give an expiry.`,
    );
  }
  const left = await reportSkipped(job, paid, true);
  await signRows(job, states, (order, signing) => planRenewalRow(store, order.number, renewalOf(order), signing));
  const unchanged = countOf(states, 'unwritten', 'done');
  return { rows: states.size, renewals, unchanged, ...left, ignoredColumns: orders.ignoredColumns };
}
