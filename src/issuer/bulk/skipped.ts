// Tells the vendor which rows were left out, and which of them have a license all the same.
import type { License } from '../../format/terms/license.js';
import { findEntry } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { allCustomers } from '../ledger/search.js';
import type { Steps } from '../ledger/steps.js';
import { lastMoment } from '../terms/dates.js';
import type { Job } from './job.js';
import { isAmong } from './numberless.js';
import type { UnpaidOrder } from './orders.js';
import { fixedExpiry } from './periods.js';
import { NOT_CHOSEN } from './selection.js';
import { listRows, RowNotes } from './table.js';

export interface SkipReport {
  /** The rows that were left out. */
  skipped: { row: number; reason: string }[];
  /** Licenses in force whose row is unpaid or refunded. Nothing is revoked for you. */
  toRevoke: { row: number; number: string }[];
}

/** Each number that has a paid row, to the expiry that the row asks for. */
export type Paid = Map<string, string | undefined>;

/** Whether a license ends with the period that is not paid. A renewal that failed, or was tried again, takes nothing away. */
function endsUnpaid({ number, expiry }: License, { draft, refunded, refundOf }: UnpaidOrder, paid: Paid): boolean {
  const end = refundOf === undefined && draft ? fixedExpiry(draft) : undefined;
  if (end === undefined) return refunded;
  return end === expiry && lastMoment(paid.get(number) ?? '1970-01-01') < lastMoment(end);
}

function* licenseOf({ refundOf, number }: UnpaidOrder): Steps<StoredEntry | undefined> {
  const refunded = refundOf ? yield* findEntry(refundOf) : undefined;
  return refunded ?? (number ? yield* findEntry(number) : undefined);
}

async function findLicensed(job: Job, paid: Paid, inPeriods: boolean): Promise<SkipReport['toRevoke']> {
  const { store, orders } = job;
  const { onWarning } = job.options;
  const toRevoke: SkipReport['toRevoke'] = [];
  const sameCustomer: number[] = [];
  const strayRefunds: number[] = [];
  let customers: Set<string> | undefined;
  for (const order of orders.unpaid()) {
    const { row, reason, draft, refundOf } = order;
    const entry = await store?.read(() => licenseOf(order));
    if (!entry) {
      if (refundOf !== undefined) strayRefunds.push(row);
      else if (store && draft && !order.number && isAmong((customers ??= await store.read(allCustomers)), draft))
        sameCustomer.push(row);
      continue;
    }
    const { number } = entry.license;
    const isOwed = inPeriods ? !endsUnpaid(entry.license, order, paid) : paid.has(number);
    if (entry.revoked || isOwed) continue;
    toRevoke.push({ row, number });
    const advice = inPeriods ? 'Shorten it with `licsign renew --expiry`, or revoke it' : 'Revoke it';
    const proviso = refundOf === undefined ? '' : ', unless the refund is partial';
    onWarning?.(
      `License ${number} is in force, but on row ${row} ${reason}. ${advice} with \`licsign revoke ${number}\`${proviso}.`,
    );
  }
  const howTo = 'find it with `licsign list --search`, and revoke it.';
  if (sameCustomer.length)
    onWarning?.(
      `The customer on unpaid ${listRows(sameCustomer, Infinity)} has a license for this product. If it came from that order, ${howTo}`,
    );
  if (strayRefunds.length)
    onWarning?.(
      `No payment could be matched to the refund on ${listRows(strayRefunds, Infinity)}. If it has a license, ${howTo}`,
    );
  return toRevoke;
}

/** `inPeriods` says that a row pays for a period of its license. */
export async function reportSkipped(job: Job, paid: Paid, inPeriods: boolean): Promise<SkipReport> {
  const { onWarning } = job.options;
  const skipped = [...job.orders.skipped].map(([row, reason]) => ({ row, reason }));
  skipped.sort((left, right) => left.row - right.row);
  const notes = new RowNotes();
  for (const { row, reason } of skipped) notes.add(reason, row);
  for (const [reason, rows] of notes)
    onWarning?.(`Skipped ${listRows(rows, reason === NOT_CHOSEN ? 5 : Infinity)}: ${reason}.`);
  return { skipped, toRevoke: await findLicensed(job, paid, inPeriods) };
}
