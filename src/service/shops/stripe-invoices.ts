// Stripe's invoices, in the shapes from before and after its API version 2025-03-31.
import type { Fact, Line, Payment } from '../../desk/purchases/facts.js';
import { at, idAt, idsAt, listAt, moneyAt, numberAt, periodBetween, secondsAt, textAt } from './json.js';

export interface Said {
  id: string;
  at: number;
  test: boolean;
}

/** Of an invoice's line, a checkout's or a subscription's item. */
export function pricedItem(item: unknown): Line {
  const price = idAt(item, 'pricing.price_details.price') ?? idAt(item, 'price') ?? idAt(item, 'plan');
  return { price, quantity: numberAt(item, 'quantity') ?? 1 };
}

function detailAt(line: unknown, path: string): unknown {
  const homes = ['parent.subscription_item_details.', 'parent.invoice_item_details.', ''];
  return homes.map((home) => at(line, home + path)).find((found) => found !== undefined && found !== null);
}

/** Under a coupon of 100%, a credit has the amount 0. */
function isCredit(line: unknown): boolean {
  return (numberAt(line, 'amount') ?? 0) < 0 || detailAt(line, 'proration_details.credited_items') !== undefined;
}

/** The first invoice is a proration where billing is anchored to a later day, and still pays for its period. */
function invoiceLine(line: unknown, isFirst: boolean): Line {
  const proration = detailAt(line, 'proration') === true;
  const isAdded = at(line, 'parent.type') === 'invoice_item_details' || at(line, 'type') === 'invoiceitem';
  const period = periodBetween(secondsAt(line, 'period.start'), secondsAt(line, 'period.end'));
  return { ...pricedItem(line), period: isAdded && !proration ? undefined : period, proration: proration && !isFirst };
}

/** Cancelling or pausing with a credit makes only this, unless the vendor asks for an invoice. */
export function invoiceItem(object: unknown, { id, at: time }: Said, deleted: boolean): Fact | undefined {
  const purchase = idAt(object, 'parent.subscription_details.subscription') ?? idAt(object, 'subscription');
  if (!purchase || at(object, 'proration') !== true) return undefined;
  const line = invoiceLine(object, false);
  return { kind: 'unbilled', id, at: time, refs: [], purchase, line, isCredit: isCredit(object), deleted };
}

/** An event holds ten lines, prorations first. An invoice is made at the start of the period that it bills. */
function cutOff(object: unknown, reason: string | undefined): Pick<Payment, 'cutOff' | 'paysFor'> {
  if (at(object, 'lines.has_more') !== true) return {};
  const moment = secondsAt(object, 'created') ?? secondsAt(object, 'period_end');
  const proration = reason !== 'subscription_cycle' && reason !== 'subscription_create';
  return { cutOff: true, paysFor: moment === undefined ? undefined : { moment, proration } };
}

export function invoice(object: unknown, { test, ...said }: Said): Fact {
  const refs = idsAt(object, 'id', 'payment_intent', 'charge');
  const reason = textAt(object, 'billing_reason');
  const linesOf = (credits: boolean): Line[] =>
    listAt(object, 'lines.data')
      .filter((line) => isCredit(line) === credits)
      .map((line) => invoiceLine(line, reason === 'subscription_create'))
      .filter(({ quantity }) => quantity > 0);
  const payment = {
    kind: 'payment' as const,
    ...said,
    refs,
    customer: idAt(object, 'customer'),
    email: textAt(object, 'customer_email'),
    name: textAt(object, 'customer_name'),
    lines: linesOf(false),
    total: numberAt(object, 'total'),
    charged: moneyAt(object, 'total', 'currency'),
    test,
  };
  const purchase = idAt(object, 'parent.subscription_details.subscription') ?? idAt(object, 'subscription');
  if (purchase) {
    const plan =
      textAt(object, 'parent.subscription_details.metadata.licsign_plan') ??
      textAt(object, 'subscription_details.metadata.licsign_plan');
    return { ...payment, purchase, plan, credits: linesOf(true), ...cutOff(object, reason) };
  }
  const plan = textAt(object, 'metadata.licsign_plan');
  const { email, name, charged } = payment;
  if (!plan && !payment.lines.some(({ price }) => price))
    return { kind: 'link', ...said, refs, loose: true, email, name, charged, test };
  return {
    ...payment,
    purchase: said.id,
    plan,
    credits: [],
    lines: payment.lines.map(({ price, quantity }) => ({ price, quantity })),
  };
}
