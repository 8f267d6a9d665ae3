// All of a purchase's events -> its licenses. This is pure and reads no clock, so any order of delivery gives the same.
import { DEFAULT_COLLECT_DAYS } from '../../issuer/config/shops.js';
import type { Config } from '../../issuer/config/types.js';
import type { Grant } from './bundles.js';
import { buyerOf } from './buyer.js';
import { inOrder, isOwnPurchase, ofKind } from './facts.js';
import type { Fact, PlanHints, Shop } from './facts.js';
import { wordsOf } from './holdings.js';
import { PlanFinder } from './matching.js';
import type { KnownPlans } from './matching.js';
import { AWAITS_PAYMENT, paymentNotes } from './notes.js';
import { oneTimeGrants } from './one-time.js';
import { paymentsOf } from './payments.js';
import { statesOf } from './states.js';
import { subscriptionGrants } from './subscription.js';

export interface Outcome {
  grants: Grant[];
  /** What the vendor should look at. */
  notes: string[];
  plans: KnownPlans;
}

export interface Purchase {
  id: string;
  shop: Shop;
  facts: Fact[];
  plans: KnownPlans;
}

function hintsOf(facts: Fact[]): PlanHints {
  const checkouts = ofKind(facts, 'checkout');
  const told = [...ofKind(facts, 'subscription'), ...ofKind(facts, 'payment'), ...checkouts];
  return { plan: told.findLast(({ plan }) => plan)?.plan, paymentLink: checkouts.at(-1)?.paymentLink };
}

/** The vendor's choice takes the place of what the checkout said. */
function withPlanHint(fact: Fact, plan: string): Fact {
  return fact.kind === 'payment' || fact.kind === 'subscription' || fact.kind === 'checkout' ? { ...fact, plan } : fact;
}

export function derive({ id, shop, facts: given, plans }: Purchase, config: Config): Outcome {
  const { allowTestEvents, collectDays = DEFAULT_COLLECT_DAYS } = config.shops;
  // One that was allowed when it came can still be refunded.
  const takesTests = allowTestEvents || Object.keys(plans).length > 0;
  const counted = inOrder(given).filter((fact) => takesTests || !('test' in fact && fact.test));
  const chosen = ofKind(counted, 'choice').at(-1)?.plan;
  const facts = chosen === undefined ? counted : counted.map((fact) => withPlanHint(fact, chosen));
  const finder = new PlanFinder(shop, config, { ...plans }, chosen);
  const paid = paymentsOf(facts);
  const states = statesOf(ofKind(facts, 'subscription'), paid.find(isOwnPurchase)?.lines[0]?.quantity);
  const isSubscription = states.length > 0;
  // An order that begins a subscription pays for its first period, and for nothing else.
  const payments = paid.map((payment) =>
    isSubscription && isOwnPurchase(payment) ? { ...payment, lines: [] } : payment,
  );

  const notes = payments.flatMap(paymentNotes);
  if (!isSubscription && paid.length === 0 && ofKind(facts, 'checkout').some(({ isPending }) => isPending))
    notes.push(AWAITS_PAYMENT);
  if (facts.length < given.length)
    notes.push('It was made in test mode. To issue for those, set shops.allowTestEvents.');
  const order = payments.find((payment) => shop === 'stripe' && payment.receipt)?.receipt ?? id;
  const context = { id, shop, finder, notes, own: { ...buyerOf(shop, facts), fields: { order } } };
  const recurring = payments.filter((payment) => isSubscription || !isOwnPurchase(payment));
  const words = wordsOf(states, recurring, finder, hintsOf(facts));
  const life = { states, payments: recurring, unbilled: ofKind(facts, 'unbilled'), finder, words };
  const grants = [
    ...subscriptionGrants(life, collectDays, context),
    ...payments.flatMap((payment) => oneTimeGrants(payment, context)),
  ];
  return { grants, notes: [...new Set(notes)], plans: finder.known };
}
