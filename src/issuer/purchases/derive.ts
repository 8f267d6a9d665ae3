// All of a purchase's events -> its licenses. This is pure, so any order of delivery gives the same.
import { withPlan } from '../config/plans.js';
import type { Config } from '../config/types.js';
import { formatInstant } from '../terms/dates.js';
import { isGiven } from '../terms/given.js';
import { derivedNumber } from '../terms/numbers.js';
import type { Terms } from '../terms/types.js';
import { inOrder, ofKind } from './facts.js';
import type { Fact, Payment, Shop } from './facts.js';
import { PlanFinder } from './matching.js';
import type { KnownPlans, Sale } from './matching.js';
import { standingOf } from './money-back.js';

/** One license that a purchase is owed. */
export interface Grant {
  number: string;
  terms: Terms;
  revoked: boolean;
  /** A subscription will extend it. */
  renews: boolean;
}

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

interface PaidSale extends Sale {
  payment: Payment;
  returned: boolean;
}

/** Shops collect a renewal an hour or so after the period has ended, and the app must run meanwhile. */
const SUBSCRIPTION_GRACE_DAYS = 1;

/** The period that began last comes last: a change of plan counts even when its period ends sooner. */
function byPeriod({ line: left }: PaidSale, { line: right }: PaidSale): number {
  return (left.period?.start ?? 0) - (right.period?.start ?? 0) || (left.period?.end ?? 0) - (right.period?.end ?? 0);
}

/** A change of plan that cost nothing was paid for by the period that it is part of, and falls with it. */
function stands(sale: PaidSale, sales: PaidSale[]): boolean {
  const { returned, line, payment } = sale;
  if (returned) return false;
  if (!line.period || (payment.total ?? Infinity) > 0) return true;
  return !sales.find((other) => other.line.period?.end === line.period?.end)?.returned;
}

/** `sales` are of one license, oldest first. The latest that was not given back decides its terms. */
function grantOf(number: string, sales: [PaidSale, ...PaidSale[]], own: Terms, notes: string[]): Omit<Grant, 'renews'> {
  const standing = sales.filter((sale) => stands(sale, sales)).sort(byPeriod);
  const [first] = sales;
  const deciding = standing.at(-1) ?? first;
  const { plan, line, payment } = deciding;
  const together = (standing.length > 0 ? standing : sales).filter(
    (sale) => sale.payment === payment && byPeriod(sale, deciding) === 0,
  );
  const quantity = together.reduce((sum, sale) => sum + (sale.plan === plan ? sale.line.quantity : 0), 0);
  if (together.some((sale) => sale.plan !== plan))
    notes.push(
      `Payment ${payment.id} is for several plans of ${plan.product}. License ${number} has one; issue the others yourself.`,
    );
  if (quantity > 1 && !isGiven(plan.seats))
    notes.push(
      `Payment ${payment.id} is for ${quantity}, and its plan has no seats to multiply. One license was issued.`,
    );

  const terms: Terms = { ...own, seats: isGiven(plan.seats) ? Number(plan.seats) * quantity : undefined };
  if (line.period) {
    terms.expiry = formatInstant(standing.length > 0 ? line.period.end : line.period.start);
    terms.graceDays = plan.graceDays ?? SUBSCRIPTION_GRACE_DAYS;
  }
  return { number, terms: withPlan(plan, terms), revoked: standing.length === 0 };
}

function buyerOf(facts: Fact[]): Terms {
  const told = [...ofKind(facts, 'customer'), ...ofKind(facts, 'checkout'), ...ofKind(facts, 'payment')];
  return { email: told.findLast(({ email }) => email)?.email, licensee: told.findLast(({ name }) => name)?.name };
}

function noPlanNote({ id, lines, plan, paymentLink }: Payment): string {
  const names = [plan, paymentLink, ...lines.map(({ price }) => price)].filter(isGiven).join(', ');
  if (names) return `Payment ${id} fits no plan (${names}). Add one, restart the service, and run it again.`;
  return `Payment ${id} fits no plan, since it names no plan, link or price. Issue its license by hand, and set licsign_plan in later checkouts.`;
}

/** A subscription has one license for each product. Anything else has one for each payment and product. */
export function derive(purchase: Purchase, config: Config): Outcome {
  const facts = inOrder(purchase.facts);
  const finder = new PlanFinder(purchase.shop, config, { ...purchase.plans });
  const notes: string[] = [];
  const byNumber = new Map<string, [PaidSale, ...PaidSale[]]>();
  // A shop may tell of one payment in two kinds of event.
  const payments = new Map(ofKind(facts, 'payment').map((payment) => [payment.id, payment]));
  for (const payment of payments.values()) {
    // One that was allowed when it came can still be refunded.
    if (payment.test && !config.shops.allowTestEvents && Object.keys(purchase.plans).length === 0) {
      notes.push(`Payment ${payment.id} was made in test mode. To issue for those, set shops.allowTestEvents.`);
      continue;
    }
    const standing = standingOf(payment, facts);
    const sales = finder.salesOf(payment, ofKind(facts, 'checkout').at(-1));
    notes.push(...standing.notes);
    if (sales.length === 0 && payment.lines.some((line) => !standing.isReturned(line))) {
      notes.push(noPlanNote(payment));
    }
    for (const sale of sales) {
      const number = derivedNumber([purchase.shop, sale.line.period ? purchase.id : payment.id, sale.plan.product]);
      const paid = { ...sale, payment, returned: standing.isReturned(sale.line) };
      byNumber.set(number, [...(byNumber.get(number) ?? []), paid] as [PaidSale, ...PaidSale[]]);
    }
  }

  const own = { ...buyerOf(facts), fields: { order: purchase.id } };
  // Of two states in one second, the one that ends counts: a reminder too many does no harm.
  const states = ofKind(facts, 'subscription');
  const goesOn = states.filter(({ at }) => at === states.at(-1)?.at).every(({ renews }) => renews);
  const grants = [...byNumber].map(([number, sales]) => ({
    ...grantOf(number, sales, own, notes),
    renews: goesOn && sales[0].line.period !== undefined,
  }));
  return { grants, notes, plans: finder.known };
}
