// The only call to a shop: the items of a one-time checkout, which Stripe's event lacks.
import type { Desk } from '../../desk/desk.js';
import type { Line, Payment, ShopEvent } from '../../desk/purchases/facts.js';
import { fail, quote } from '../../format/errors.js';
import { listAt } from './json.js';
import { pricedItem } from './stripe-invoices.js';

export interface StripeApi {
  key: string;
  url: string;
}

const ANSWER_WAIT = 10_000;
const LONGEST_PAUSE = 3_600_000;

/** Throws `shop-failed`. No message quotes Stripe's answer, which may hold a part of the key. */
async function fetchItems({ key, url }: StripeApi, checkout: string): Promise<Line[]> {
  const refuse = (cause: string): never =>
    fail('shop-failed', `The items of ${quote(checkout)} could not be fetched from Stripe: ${cause}.`);
  // A checkout has at most 100 items.
  const response = await fetch(`${url}/v1/checkout/sessions/${encodeURIComponent(checkout)}/line_items?limit=100`, {
    headers: { authorization: `Bearer ${key}` },
    redirect: 'error',
    signal: AbortSignal.timeout(ANSWER_WAIT),
  }).catch(() => refuse('it did not answer'));
  const items = listAt(await response.json().catch(() => undefined), 'data').map(pricedItem);
  if (!response.ok) refuse(`it answered ${response.status}`);
  if (items.length === 0) refuse('its answer has no items');
  return items.filter(({ quantity }) => quantity > 0);
}

/** Marks a one-time checkout before it is stored, so that a restart does not lose the errand. */
export function wantingItems(event: ShopEvent): ShopEvent {
  const { shop, fact } = event;
  if (shop !== 'stripe' || fact.kind !== 'payment' || !fact.receipt) return event;
  return { ...event, fact: { ...fact, lookup: { checkout: fact.receipt, fetched: false } } };
}

/** Gives the id of the event that it stores. That holds nothing of the buyer, who may be forgotten meanwhile. */
export async function storeItems(desk: Desk, api: StripeApi, payment: Payment, checkout: string): Promise<number> {
  const { kind, id, at, refs, purchase, test } = payment;
  const lines = await fetchItems(api, checkout);
  const fact = { kind, id, at, refs, purchase, test, lines, credits: [], lookup: { checkout, fetched: true } };
  return desk.storeEvent({ shop: 'stripe', key: `items ${checkout}`, fact });
}

/** A chore. Each checkout is tried again after as long as it has waited so far, and at last hourly. */
export function retryingItems(desk: Desk, api: StripeApi): (stopping: AbortSignal) => Promise<void> {
  const due = new Map<string, { since: number; next: number }>();
  return async (stopping) => {
    const failures: unknown[] = [];
    for (const { id, payment } of await desk.unfetchedPayments()) {
      const checkout = payment.lookup?.checkout ?? '';
      const now = performance.now();
      const { since = now, next = now } = due.get(checkout) ?? {};
      if (stopping.aborted || next > now) continue;
      due.set(checkout, { since, next: now + Math.min(now - since, LONGEST_PAUSE) });
      if (!(await desk.claimFetch(id))) continue;
      try {
        await desk.settleEvent(await storeItems(desk, api, payment, checkout));
        due.delete(checkout);
      } catch (error) {
        failures.push(error);
      }
      await desk.releaseFetch(id);
    }
    if (failures.length > 0) throw failures[0];
  };
}
