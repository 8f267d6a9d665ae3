// What was bought once has one license for each payment and product.
import { isGiven } from '../../issuer/terms/given.js';
import { derivedNumber } from '../../issuer/terms/numbers.js';
import type { Terms } from '../../issuer/terms/types.js';
import { bundleNotes, bundlesOf, termsOf } from './bundles.js';
import type { Bundle, Grant } from './bundles.js';
import { isOwnPurchase } from './facts.js';
import type { Shop } from './facts.js';
import { placedPrice } from './matching.js';
import type { PlanFinder, Sale } from './matching.js';
import { matchNotes } from './notes.js';
import { isReturned } from './payments.js';
import type { Paid } from './payments.js';

/** What the rules for one purchase share. They add to `notes`. */
export interface Context {
  id: string;
  shop: Shop;
  finder: PlanFinder;
  /** The terms that come from the buyer, not from a plan. */
  own: Terms;
  notes: string[];
}

/** Why an order that may begin a subscription cannot be taken for a sale of its own. */
function reasonToWait({ total }: Paid, { plan }: Bundle): string | undefined {
  if (total === 0) return 'nothing was paid on it';
  return isGiven(plan.days) || isGiven(plan.expiry) ? undefined : 'its plan has no days or expiry';
}

export function oneTimeGrants(payment: Paid, { shop, finder, own, notes }: Context): Grant[] {
  const lines = payment.lines.filter(({ period, proration }) => !period && !proration);
  // A subscription's metadata is copied to its fees, and says nothing about them.
  const hints = isOwnPurchase(payment) ? { ...payment, namedPrice: placedPrice(payment, lines) } : {};
  const match = finder.match(lines, hints, false);
  const sales = match.sales.map(({ plan, line }): Sale => {
    const isListed = finder.byId(line.price, false) !== undefined;
    return { plan, line: isListed ? line : { ...line, quantity: Math.max(line.quantity, payment.notedQuantity) } };
  });
  const sold = bundlesOf(sales);
  const kept = bundlesOf(sales.filter(({ line }) => !isReturned(payment, line)));
  if (lines.some((line) => !isReturned(payment, line)))
    notes.push(...matchNotes(`Payment ${payment.id}`, match, [...sold.keys()], hints));
  // An order that begins a subscription looks like any other, until the subscription is told of.
  const isTentative = isOwnPurchase(payment) && payment.paysFor !== undefined;
  return [...sold].flatMap(([product, whole]) => {
    const number = derivedNumber([shop, payment.id, product]);
    const bundle = kept.get(product);
    const reason = isTentative ? reasonToWait(payment, whole) : undefined;
    if (reason && bundle) {
      notes.push(
        `Order ${payment.id} waits for its subscription's event, since ${reason}. If it begins no subscription, issue its license by hand.`,
      );
    }
    if (reason) return [];
    if (bundle) notes.push(...bundleNotes(bundle, number));
    const plan = finder.nameOf((bundle ?? whole).plan);
    return { number, plan, terms: termsOf(bundle ?? whole, own), revoked: !bundle, renews: false, isTentative };
  });
}
