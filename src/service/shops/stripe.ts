// Stripe's events, in the shapes from before and after its API version 2025-03-31.
import type { Fact, Line, MoneyBack, ShopEvent } from '../../issuer/purchases/facts.js';
import { at, idAt, idsAt, listAt, numberAt, periodBetween, refuseEvent, textAt } from './json.js';
import type { Scheme } from './signature.js';

export const STRIPE: Scheme = { header: 'stripe-signature', separator: ',', time: 't', signature: 'v1', joiner: '.' };

interface Said {
  id: string;
  at: number;
  test: boolean;
}

function session(object: unknown, { test, ...said }: Said): Fact | undefined {
  const told = {
    ...said,
    email: textAt(object, 'customer_details.email') ?? textAt(object, 'customer_email'),
    name: textAt(object, 'customer_details.name'),
    plan: textAt(object, 'metadata.licsign_plan'),
    paymentLink: idAt(object, 'payment_link'),
  };
  const subscription = idAt(object, 'subscription');
  if (subscription) return { kind: 'checkout', ...told, refs: [], purchase: subscription };
  // A bank payment completes the session first, and is paid in a later event.
  const isPaid = ['paid', 'no_payment_required'].includes(textAt(object, 'payment_status') ?? '');
  if (textAt(object, 'mode') !== 'payment' || !isPaid) return undefined;
  // A session's event has no line items, so the quantity is the checkout's to note.
  const lines = [{ quantity: Math.max(1, numberAt(object, 'metadata.licsign_quantity') ?? 1) }];
  return { kind: 'payment', ...told, refs: idsAt(object, 'payment_intent', 'invoice'), purchase: said.id, lines, test };
}

/** A line that credits unused time grants nothing. */
function invoiceLine(line: unknown): Line[] {
  const quantity = numberAt(line, 'quantity') ?? 1;
  if (quantity < 1 || (numberAt(line, 'amount') ?? 0) < 0) return [];
  const seconds = (path: string): number => (numberAt(line, path) ?? NaN) * 1000;
  const price = idAt(line, 'pricing.price_details.price') ?? idAt(line, 'price') ?? idAt(line, 'plan');
  return [{ price, quantity, period: periodBetween(seconds('period.start'), seconds('period.end')) }];
}

function invoice(object: unknown, { test, ...said }: Said): Fact {
  const refs = idsAt(object, 'id', 'payment_intent', 'charge');
  const purchase = idAt(object, 'parent.subscription_details.subscription') ?? idAt(object, 'subscription');
  // A checkout for one payment may make an invoice too, and must not get two licenses.
  if (!purchase) return { kind: 'link', ...said, refs, loose: true };
  return {
    kind: 'payment',
    ...said,
    refs,
    purchase,
    email: textAt(object, 'customer_email'),
    name: textAt(object, 'customer_name'),
    plan:
      textAt(object, 'parent.subscription_details.metadata.licsign_plan') ??
      textAt(object, 'subscription_details.metadata.licsign_plan'),
    lines: listAt(object, 'lines.data').flatMap(invoiceLine),
    total: numberAt(object, 'total'),
    test,
  };
}

const DISPUTES: Partial<Record<string, MoneyBack['state']>> = {
  lost: 'full',
  won: 'void',
  warning_closed: 'void',
  prevented: 'void',
};

function factOf(type: string, object: unknown, { test, ...said }: Said): Fact | undefined {
  if (type === 'checkout.session.completed' || type === 'checkout.session.async_payment_succeeded')
    return session(object, { ...said, test });
  if (type === 'invoice.paid' || type === 'invoice.payment_succeeded') return invoice(object, { ...said, test });
  if (type === 'invoice_payment.paid') {
    return {
      kind: 'link',
      ...said,
      refs: idsAt(object, 'invoice', 'payment.payment_intent', 'payment.charge'),
      loose: false,
    };
  }
  if (type === 'charge.refunded') {
    const state = at(object, 'refunded') === true ? 'full' : 'partial';
    return {
      kind: 'money-back',
      ...said,
      refs: idsAt(object, 'id', 'payment_intent', 'invoice'),
      cause: 'refund',
      state,
    };
  }
  if (type.startsWith('charge.dispute.')) {
    const state = DISPUTES[textAt(object, 'status') ?? ''] ?? 'open';
    return { kind: 'money-back', ...said, refs: idsAt(object, 'charge', 'payment_intent'), cause: 'dispute', state };
  }
  if (type === 'customer.subscription.updated' || type === 'customer.subscription.deleted') {
    const ends =
      type.endsWith('deleted') ||
      at(object, 'cancel_at_period_end') === true ||
      numberAt(object, 'cancel_at') !== undefined;
    return { kind: 'subscription', ...said, refs: [], purchase: said.id, renews: !ends };
  }
  return undefined;
}

/** Undefined for an event that bears on no license. */
export function readStripeEvent(event: unknown): ShopEvent | undefined {
  const type = textAt(event, 'type') ?? refuseEvent('it has no type');
  const object = at(event, 'data.object');
  const id = textAt(object, 'id');
  if (id === undefined) return undefined;
  const fact = factOf(type, object, {
    id,
    at: (numberAt(event, 'created') ?? 0) * 1000,
    test: at(event, 'livemode') !== true,
  });
  return fact && { shop: 'stripe', key: JSON.stringify([textAt(event, 'id'), type, id]), fact };
}
