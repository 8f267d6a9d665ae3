// What the dashboard shows first.
import { countExpiring, countIssued, countLicenses, countSeats } from '../issuer/ledger/counts.js';
import { dropMail, unsentMail } from '../issuer/ledger/outbox.js';
import type { MailRow } from '../issuer/ledger/outbox.js';
import { dismissNotes, notedPurchases } from '../issuer/ledger/purchases.js';
import type { NotedPurchase } from '../issuer/ledger/purchases.js';
import { closeEvents } from '../issuer/ledger/shop-events.js';
import type { Steps } from '../issuer/ledger/steps.js';
import type { Counter } from './counter.js';
import { eventsIn } from './purchases/events.js';
import type { EventRow } from './purchases/events.js';
import type { Shop } from './purchases/facts.js';

export interface Tally {
  label: string;
  count: number;
}

export interface Overview {
  licenses: number;
  /** The last twelve months and the next twelve, as `2030-12`. */
  issued: Tally[];
  expiring: Tally[];
  /** By product. */
  seats: Tally[];
}

export interface Attention {
  purchases: (NotedPurchase & { shop: Shop })[];
  /** Money that moved for no known purchase, and events whose licenses are still to be written. */
  unmatched: EventRow[];
  pending: EventRow[];
  /** Mail that failed, or that waits. */
  mail: MailRow[];
  mailCount: number;
}

export type Dismissal = { purchase: string } | { event: number } | { mail: number };

const MOST_SHOWN = 50;

function* byMonth(
  now: number,
  firstMonth: number,
  count: (from: number, before: number) => Steps<number>,
): Steps<Tally[]> {
  const today = new Date(now);
  const startOfMonth = (offset: number): Date =>
    new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + offset));
  const tallies: Tally[] = [];
  for (let month = firstMonth; month < firstMonth + 12; month++) {
    const from = startOfMonth(month);
    const label = from.toISOString().slice(0, 7);
    tallies.push({ label, count: yield* count(from.getTime(), startOfMonth(month + 1).getTime()) });
  }
  return tallies;
}

export function overview({ store }: Counter): Promise<Overview> {
  const now = store.now();
  return store.snapshot(function* () {
    return {
      licenses: yield* countLicenses(),
      issued: yield* byMonth(now, -11, countIssued),
      expiring: yield* byMonth(now, 0, (from, before) => countExpiring(Math.max(from, now), before)),
      seats: Array.from(yield* countSeats(), ([label, count]) => ({ label, count }))
        .sort((left, right) => right.count - left.count)
        .slice(0, 12),
    };
  });
}

export function attention({ store }: Counter): Promise<Attention> {
  return store.snapshot(function* () {
    const { rows, count } = yield* unsentMail(MOST_SHOWN);
    return {
      purchases: (yield* notedPurchases(MOST_SHOWN)) as Attention['purchases'],
      unmatched: yield* eventsIn('unmatched', MOST_SHOWN),
      pending: yield* eventsIn('pending', MOST_SHOWN),
      mail: rows,
      mailCount: count,
    };
  });
}

export function dismiss({ store }: Counter, what: Dismissal): Promise<void> {
  return store.write(() => {
    if ('purchase' in what) return dismissNotes(what.purchase);
    if ('mail' in what) return dropMail(what.mail);
    return closeEvents([what.event], 'unmatched');
  });
}
