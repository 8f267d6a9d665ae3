// What the service does with shops' events.
import { activationKeyOf, ensureKey, keyWasReplaced } from '../issuer/ledger/activation-keys.js';
import { entryOf } from '../issuer/ledger/entries.js';
import { numbersOf } from '../issuer/ledger/purchases.js';
import { claimEvent, releaseEvent } from '../issuer/ledger/shop-events.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import type { Counter } from './counter.js';
import { eventsIn, eventsOf, eventsWithReceipt, putEvent } from './purchases/events.js';
import type { EventRow } from './purchases/events.js';
import type { Payment, ShopEvent } from './purchases/facts.js';
import { settleEvent } from './purchases/settle.js';

export interface Bought {
  number: string;
  product: string | undefined;
  key: string;
}

/** `unlicensed` is paid for, and has no license. */
export type NoKey = 'lapsed' | 'unlicensed';

const SHOWN_FOR = 3_600_000;

export function storeEvent({ store }: Counter, event: ShopEvent): Promise<number> {
  return store.write(() => putEvent(event));
}

/** Finishes what a crash, a lock or a failing signer has left. One event that fails does not hold up the others. */
export async function settlePending(counter: Counter): Promise<void> {
  const { store } = counter;
  const failures: unknown[] = [];
  for (const { id } of await store.read(() => eventsIn('pending', 100))) {
    await settleEvent(counter, id, 'pending').catch((error: unknown) => failures.push(error));
    if (failures.length === 3) break;
  }
  if (failures.length > 0) throw failures[0];
}

export async function unfetchedPayments({ store }: Counter): Promise<{ id: number; payment: Payment }[]> {
  const rows = await store.read(() => eventsIn('unfetched', 1000));
  return rows.flatMap(({ id, fact }) => (fact.kind === 'payment' ? { id, payment: fact } : []));
}

/** False if another process is fetching its items, or has done so. Otherwise `releaseFetch` follows. */
export function claimFetch({ store }: Counter, id: number): Promise<boolean> {
  return store.write(() => claimEvent(id, 'unfetched'));
}

export function releaseFetch({ store }: Counter, id: number): Promise<void> {
  return store.write(() => releaseEvent(id));
}

/** By the shop's clock too, so that events that are sent again after a restore do not show a key again. */
function earliestOf(rows: EventRow[]): number {
  return Math.min(...rows.map(({ receivedAt, fact }) => Math.min(receivedAt, fact.at)));
}

/** A bank may pay days after the checkout, and the hour begins then. A trial may have no payment. */
function* numbersBought(receipt: string): Steps<string[] | NoKey> {
  const checkouts = yield* eventsWithReceipt(receipt);
  const purchase = checkouts[0]?.purchase;
  const numbers = purchase ? yield* numbersOf(purchase) : [];
  if (!purchase) return [];
  const payments = (yield* eventsOf(purchase)).filter(({ fact }) => fact.kind === 'payment');
  if (numbers.length === 0) return payments.length > 0 ? 'unlicensed' : [];
  const paidAt = Math.max(earliestOf(checkouts), payments.length > 0 ? earliestOf(payments) : 0);
  const running: string[] = [];
  for (const number of numbers) {
    const { revoked, forgotten } = yield* entryOf(number);
    // A license's file names its checkout, so whoever had the old key or file would get the new key here.
    if (!revoked && !forgotten && !(yield* keyWasReplaced(number))) running.push(number);
  }
  return (yield* clock()) > paidAt + SHOWN_FOR || running.length === 0 ? 'lapsed' : running;
}

/** The licenses of a checkout, for an hour after its payment. None while the shop has not told of that. */
export async function boughtWith({ store }: Counter, receipt: string): Promise<Bought[] | NoKey> {
  const numbers = await store.snapshot(() => numbersBought(receipt));
  if (!Array.isArray(numbers)) return numbers;
  const bought: Bought[] = [];
  for (const number of numbers) {
    const { product } = (await store.read(() => entryOf(number))).license;
    const known = await store.read(() => activationKeyOf(number));
    bought.push({ number, product, key: known ?? (await store.write(() => ensureKey(number))) });
  }
  return bought;
}
