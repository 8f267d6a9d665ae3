// Which of the shops' events bear on which purchase.
import { createHash } from 'node:crypto';
import { addShopEvent, eventIdFor, holdShopEvents, shopEvents } from '../../issuer/ledger/shop-events.js';
import type { EventFilter, EventState, ShopEventRow } from '../../issuer/ledger/shop-events.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { anchorsOf, isOwnPurchase, receiptRef } from './facts.js';
import type { Fact, Shop, ShopEvent } from './facts.js';

export interface EventRow extends ShopEventRow {
  shop: Shop;
  fact: Fact;
}

function* select(filter: EventFilter): Steps<EventRow[]> {
  return (yield* shopEvents(filter)) as EventRow[];
}

function* sharing(refs: string[]): Steps<EventRow[]> {
  return yield* select({ refs });
}

/**
 * A checkout and its invoice are one payment, whose license is numbered from the checkout's id. An invoice does not name
 * its checkout, so one that comes first gives the number, and the checkout must not issue a second license.
 */
function* underKnownId(fact: Fact): Steps<Fact> {
  if (fact.kind !== 'payment' || !isOwnPurchase(fact)) return fact;
  const id = (yield* reachedFrom(fact.refs)).find((row) => isOwnPurchase(row.fact))?.fact.id ?? fact.id;
  return { ...fact, id, purchase: id };
}

/** Gives the row's id. A repeat is stored once, and worked on again. */
export function* putEvent({ shop, key, fact: given }: ShopEvent): Steps<number> {
  const digest = createHash('sha256').update(`${shop} ${key}`).digest('base64');
  yield* holdShopEvents();
  const earlier = yield* eventIdFor(digest);
  if (earlier !== undefined) return earlier;
  const fact = yield* underKnownId(given);
  const purchase = ('purchase' in fact && fact.purchase) || null;
  return yield* addShopEvent({ digest, shop, purchase, fact, refs: anchorsOf(fact) });
}

export function* eventWithId(id: number): Steps<EventRow | undefined> {
  return (yield* select({ id }))[0];
}

export function* eventsIn(state: EventState, most: number): Steps<EventRow[]> {
  return yield* select({ state, most });
}

export function* eventsWithReceipt(receipt: string): Steps<EventRow[]> {
  return yield* sharing([receiptRef(receipt)]);
}

export function eventsWithRef(ref: string): Steps<EventRow[]> {
  return reachedFrom([ref]);
}

/** By any id that the shop shows: a payment's, an invoice's, a checkout's, a subscription's or a customer's. */
export function* purchasesWithId(id: string): Steps<string[]> {
  const purchases = [id];
  for (const row of yield* reachedFrom([id, receiptRef(id)])) purchases.push(...(yield* purchasesOf(row)));
  return [...new Set(purchases)];
}

/** The rows that share an id with `refs`, directly or through a link. */
function* reachedFrom(refs: string[]): Steps<EventRow[]> {
  const linked = (yield* sharing(refs)).flatMap(({ fact }) => (fact.kind === 'link' ? fact.refs : []));
  return yield* sharing([...refs, ...linked]);
}

/** Every id that a payment outside a subscription goes by, in any purchase. */
export function* aliasesOf(fact: Fact): Steps<string[]> {
  if (!isOwnPurchase(fact)) return [];
  return (yield* reachedFrom(fact.refs)).flatMap(({ fact: told }) =>
    told.kind === 'payment' ? [told.id, ...told.refs, told.receipt ?? told.id] : [],
  );
}

export function* purchasesOf({ purchase, fact }: EventRow): Steps<string[]> {
  return purchase === null
    ? [...new Set((yield* reachedFrom(anchorsOf(fact))).flatMap((row) => row.purchase ?? []))]
    : [purchase];
}

/** All that bears on a purchase. */
export function* eventsOf(purchase: string): Steps<EventRow[]> {
  const own = yield* select({ purchase });
  const refs = [...new Set(own.flatMap(({ fact }) => anchorsOf(fact)))];
  return [...own, ...(yield* reachedFrom(refs)).filter((row) => row.purchase === null)];
}
