// What the dashboard shows first.
import { countLicenses, countPlans, countSeats } from '../issuer/ledger/counts.js';
import type { Tally } from '../issuer/ledger/counts.js';
import { dropMail, unsentMail } from '../issuer/ledger/outbox.js';
import type { MailRow } from '../issuer/ledger/outbox.js';
import { dismissNotes, notedPurchases } from '../issuer/ledger/purchases.js';
import type { NotedPurchase } from '../issuer/ledger/purchases.js';
import { closeEvents } from '../issuer/ledger/shop-events.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { readCatalog } from './browse.js';
import type { Counter } from './counter.js';
import { eventsIn } from './purchases/events.js';
import type { EventRow } from './purchases/events.js';
import type { Shop } from './purchases/facts.js';
import { saleOf } from './purchases/sale.js';
import type { Sale } from './purchases/sale.js';

export type { Tally };

export interface Overview {
  licenses: number;
  running: number;
  trials: number;
  ending: number;
  /** The last twelve months and the next twelve, as `2030-12`. */
  issued: Tally[];
  expiring: Tally[];
  plans: Tally[];
  /** By product. */
  seats: Tally[];
}

interface OfSale {
  sale: Sale | undefined;
}

export interface Attention {
  purchases: (NotedPurchase & { shop: Shop } & OfSale)[];
  /** Money that moved for no known purchase, and events whose licenses are still to be written. */
  unmatched: (EventRow & OfSale)[];
  pending: EventRow[];
  /** Mail that failed, or that waits. */
  mail: MailRow[];
  mailCount: number;
}

export type Dismissal = { purchase: string } | { event: number } | { mail: number };

const MOST_SHOWN = 50;

function* byMonth(now: number, firstMonth: number, filter: 'issued' | 'expires'): Steps<Tally[]> {
  const today = new Date(now);
  const tallies: Tally[] = [];
  for (let month = firstMonth; month < firstMonth + 12; month++) {
    const label = new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + month)).toISOString().slice(0, 7);
    tallies.push({ label, count: yield* countLicenses({ [filter]: label }) });
  }
  return tallies;
}

export function overview(counter: Counter): Promise<Overview> {
  return readCatalog(counter, function* () {
    const now = yield* clock();
    return {
      licenses: yield* countLicenses(),
      running: yield* countLicenses({ status: 'running' }),
      trials: yield* countLicenses({ status: 'trial' }),
      ending: yield* countLicenses({ status: 'ending' }),
      issued: yield* byMonth(now, -11, 'issued'),
      expiring: yield* byMonth(now, 0, 'expires'),
      plans: yield* countPlans(),
      seats: yield* countSeats(),
    };
  });
}

function* withSales<Row>(counter: Counter, rows: Row[], idOf: (row: Row) => string): Steps<(Row & OfSale)[]> {
  const sold: (Row & OfSale)[] = [];
  for (const row of rows) sold.push({ ...row, sale: yield* saleOf(counter, idOf(row)) });
  return sold;
}

export function attention(counter: Counter): Promise<Attention> {
  return counter.store.snapshot(function* () {
    const { rows, count } = yield* unsentMail(MOST_SHOWN);
    const purchases = (yield* notedPurchases(MOST_SHOWN)) as (NotedPurchase & { shop: Shop })[];
    return {
      purchases: yield* withSales(counter, purchases, ({ id }) => id),
      unmatched: yield* withSales(counter, yield* eventsIn('unmatched', MOST_SHOWN), ({ fact }) => fact.id),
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
