// A purchase as support sees it, and the license for one that fits no plan.
import { fail, quote } from '../../format/errors.js';
import type { Config } from '../../issuer/config/types.js';
import { putNote } from '../../issuer/ledger/notes.js';
import { holdPurchase, knownPlansOf, numbersOf } from '../../issuer/ledger/purchases.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { isGiven } from '../../issuer/terms/given.js';
import { buyerOf } from './buyer.js';
import { derive } from './derive.js';
import type { Purchase } from './derive.js';
import { eventsOf, eventsWithRef, putEvent } from './events.js';
import { inOrder } from './facts.js';
import type { Choice, Link, Money, Payment, Shop } from './facts.js';
import type { KnownPlans } from './matching.js';
import { paymentsOf } from './payments.js';
import { settleEvent, settlePurchase } from './settle.js';
import type { Till } from './settle.js';

export interface Sale {
  id: string;
  shop: Shop;
  isSubscription: boolean;
  test: boolean;
  name: string | undefined;
  email: string | undefined;
  isPaid: boolean;
  /** Of the last payment. Ledgers of 0.2.0 hold no amounts. */
  at: number;
  charged: Money | undefined;
  refs: string[];
  /** While it has no license: the plans that would give it one. */
  choices: string[];
}

/** An invoice that sold nothing known is no purchase until the vendor gives it a plan. */
function asPayment({ id, at, refs, email, name, charged, test = false }: Link): Payment {
  return { kind: 'payment', id, at, refs, email, name, charged, test, purchase: id, lines: [{ quantity: 1 }] };
}

function* purchaseWithId(id: string): Steps<(Purchase & { unstored?: Payment }) | undefined> {
  const rows = yield* eventsOf(id);
  const plans = (yield* knownPlansOf(id)) as KnownPlans;
  if (rows[0]) return { id, shop: rows[0].shop, facts: rows.map(({ fact }) => fact), plans };
  const related = yield* eventsWithRef(id);
  if (related.some(({ purchase }) => purchase !== null)) return undefined;
  for (const { shop, fact } of related) {
    if (fact.kind !== 'link' || !fact.loose || fact.id !== id) continue;
    const unstored = asPayment(fact);
    return { id, shop, facts: [unstored, ...related.map((row) => row.fact)], plans, unstored };
  }
  return undefined;
}

function choiceOf(purchase: string, plan: string, at: number): Choice {
  return { kind: 'choice', id: purchase, at, refs: [], purchase, plan };
}

function* choicesFor(config: Config, purchase: Purchase): Steps<string[]> {
  const { id, facts } = purchase;
  if ((yield* numbersOf(id)).length > 0 || derive(purchase, config).grants.length > 0) return [];
  const now = yield* clock();
  const sold = Object.keys(config.plans).filter((plan) => !config.plans[plan]?.trial);
  return sold.filter((plan) =>
    derive({ ...purchase, facts: [...facts, choiceOf(id, plan, now)] }, config).grants.some(
      ({ revoked, terms }) => !revoked && (isGiven(terms.days) || isGiven(terms.expiry)),
    ),
  );
}

export function* saleOf({ config }: Pick<Till, 'config'>, id: string): Steps<Sale | undefined> {
  const purchase = yield* purchaseWithId(id);
  if (!purchase) return undefined;
  const { shop } = purchase;
  const facts = inOrder(purchase.facts);
  const { licensee, email } = buyerOf(shop, facts);
  const last = paymentsOf(facts).at(-1);
  return {
    id,
    shop,
    isSubscription: last ? last.id !== id : facts.some((fact) => fact.kind === 'subscription' || fact.id !== id),
    test: facts.some((fact) => 'test' in fact && fact.test),
    name: licensee ?? undefined,
    email: email ?? undefined,
    isPaid: last !== undefined,
    at: Math.floor((last ?? facts.at(-1))?.at ?? 0),
    charged: last?.charged,
    refs: last?.refs ?? [],
    choices: yield* choicesFor(config, purchase),
  };
}

function refuseSale(id: string): never {
  fail('conflict', `The purchase ${quote(id)} has a license already, or none of the plans can give it one.`);
}

/** For a purchase that can be given a plan. */
export async function sale(till: Till, id: string): Promise<Sale> {
  const found = await till.store.snapshot(() => saleOf(till, id));
  return found?.choices.length ? found : refuseSale(id);
}

/**
 * The choice is stored among the purchase's events, so the license is the purchase's own: renewals and refunds find it.
 * Gives its number, also when it had one already.
 */
export async function issueForSale(
  till: Till,
  { purchase: id, plan, email }: { purchase: string; plan: string; email?: string | undefined },
): Promise<string> {
  const { store, config } = till;
  const stored = await store.write(function* () {
    yield* holdPurchase(id);
    const purchase = yield* purchaseWithId(id);
    if (!purchase || !(yield* choicesFor(config, purchase)).includes(plan)) return [];
    const { shop, unstored } = purchase;
    const choice = { ...choiceOf(id, plan, yield* clock()), email };
    const events: number[] = [];
    for (const fact of unstored ? [unstored, choice] : [choice])
      events.push(yield* putEvent({ shop, key: JSON.stringify(['by hand', fact.kind, id, choice.at]), fact }));
    return events;
  });
  // First, so that the history names who chose the plan. Nor does it wait for a host that has claimed the events.
  await settlePurchase(till, id);
  for (const event of stored) await settleEvent(till, event);
  const [number = refuseSale(id)] = await store.read(() => numbersOf(id));
  // The history names the shop, as for all of a purchase's changes.
  if (stored.length > 0)
    await store.write(() => putNote(number, `Chose the plan ${plan}, since the payment fitted none.`));
  return number;
}
