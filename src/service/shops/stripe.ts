// Stripe's events, in the shapes from before and after its API version 2025-03-31.
import { createHash } from 'node:crypto';
import type { Fact, MoneyBack, Period, ShopEvent, SubscriptionState } from '../../desk/purchases/facts.js';
import { formatDay } from '../../format/terms/dates.js';
import {
  at,
  idAt,
  idsAt,
  isOverdue,
  listAt,
  moneyAt,
  nameOf,
  numberAt,
  periodBetween,
  refuseEvent,
  secondsAt,
  shareAt,
  statusOf,
  textAt,
  timeAt,
} from './json.js';
import { signedInParts } from './signature.js';
import { invoice, invoiceItem, pricedItem } from './stripe-invoices.js';
import type { Said } from './stripe-invoices.js';

export const STRIPE = signedInParts({
  header: 'stripe-signature',
  separator: ',',
  time: 't',
  signature: 'v1',
  joiner: '.',
});

function session(object: unknown, { test, ...said }: Said): Fact | undefined {
  const told = {
    ...said,
    receipt: said.id,
    email: textAt(object, 'customer_details.email') ?? textAt(object, 'customer_email'),
    ...nameOf(
      textAt(object, 'customer_details.business_name') ?? textAt(object, 'collected_information.business_name'),
      textAt(object, 'customer_details.name'),
    ),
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
  const refs = idsAt(object, 'payment_intent', 'invoice');
  const [customer, charged] = [idAt(object, 'customer'), moneyAt(object, 'amount_total', 'currency')];
  return { kind: 'payment', ...told, refs, purchase: said.id, customer, lines, charged, test };
}

function periodOf(it: unknown): Period | undefined {
  return periodBetween(secondsAt(it, 'current_period_start'), secondsAt(it, 'current_period_end'));
}

/** The subscription has the period in the old shape, and each item in the new. */
function currentPeriod(object: unknown): Period | undefined {
  return [object, ...listAt(object, 'items.data')]
    .flatMap((it) => periodOf(it) ?? [])
    .sort((left, right) => right.start - left.start || left.end - right.end)[0];
}

function standing(object: unknown): Pick<SubscriptionState, 'status' | 'items' | 'period' | 'renews'> {
  const stated = statusOf(object);
  const status = stated === 'running' && at(object, 'pause_collection') ? 'stopped' : stated;
  const ends = at(object, 'cancel_at_period_end') === true || numberAt(object, 'cancel_at') !== undefined;
  const items = listAt(object, 'items.data').map((item) => ({ ...pricedItem(item), period: periodOf(item) }));
  return {
    status,
    items: items.filter(({ quantity }) => quantity > 0),
    period: currentPeriod(object),
    renews: !ends && status !== 'stopped',
  };
}

function markOf(object: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify(standing(object)))
    .digest('base64')
    .slice(0, 12);
}

function subscription(type: string, object: object, previous: unknown, said: Said): Fact {
  const state = standing(type.endsWith('.deleted') ? { ...object, status: 'canceled' } : object);
  const pausedAt = textAt(object, 'status') === 'paused' ? said.at : undefined;
  return {
    kind: 'subscription',
    ...said,
    ...state,
    refs: [],
    purchase: said.id,
    customer: idAt(object, 'customer'),
    plan: textAt(object, 'metadata.licsign_plan'),
    isOverdue: isOverdue(object) || textAt(object, 'cancellation_details.reason') === 'payment_failed',
    isOnHold: state.status === 'stopped' && statusOf(object) === 'running' && !type.endsWith('.deleted'),
    stoppedAt: secondsAt(object, 'ended_at') ?? pausedAt,
    isFirst: type.endsWith('.created'),
    // An end follows every change, though it does not say which.
    step: type.endsWith('.deleted')
      ? undefined
      : { from: markOf({ ...object, ...(previous as object) }), to: markOf(object) },
  };
}

const DISPUTES: Partial<Record<string, MoneyBack['state']>> = {
  lost: 'full',
  won: 'void',
  warning_closed: 'void',
  prevented: 'void',
};

type Claim = Omit<MoneyBack, 'kind' | 'id' | 'at'> & { id?: string };

/** What it refunds is told of by the charge, which also knows if that fails. */
function creditNote(object: unknown): Claim {
  const refunded = listAt(object, 'refunds').reduce<number>(
    (sum, one) => sum + (numberAt(one, 'amount_refunded') ?? 0),
    0,
  );
  const amount = idAt(object, 'refund') ? 0 : (numberAt(object, 'total') ?? 0) - refunded;
  const state = textAt(object, 'status') === 'void' || amount <= 0 ? 'void' : 'partial';
  return { refs: idsAt(object, 'invoice'), cause: 'credit', state, amount };
}

function claimOf(type: string, object: unknown, previous: unknown): Claim | undefined {
  if (type === 'charge.refunded') {
    const state = at(object, 'refunded') === true ? 'full' : 'partial';
    const share = shareAt(object, 'amount_refunded', 'amount');
    return { refs: idsAt(object, 'id', 'payment_intent', 'invoice'), cause: 'refund', state, share };
  }
  if (type.startsWith('credit_note.')) return creditNote(object);
  const refs = idsAt(object, 'charge', 'payment_intent');
  const status = textAt(object, 'status') ?? '';
  if (type.startsWith('charge.dispute.')) return { refs, cause: 'dispute', state: DISPUTES[status] ?? 'open' };
  const hasFailed = type.endsWith('refund.updated') && at(previous, 'status') && /^(failed|canceled)$/.test(status);
  const charge = idAt(object, 'charge');
  // Under the charge's id, it takes the place of what `charge.refunded` said.
  if (charge && (type === 'refund.failed' || hasFailed)) return { id: charge, refs, cause: 'refund', state: 'void' };
  return undefined;
}

function factOf(type: string, object: object, previous: unknown, told: Said): Fact | undefined {
  const said = { id: told.id, at: told.at };
  if (type === 'checkout.session.completed' || type === 'checkout.session.async_payment_succeeded')
    return session(object, told);
  if (type === 'invoice.paid' || type === 'invoice.payment_succeeded') return invoice(object, told);
  if (type === 'invoiceitem.created' || type === 'invoiceitem.deleted')
    return invoiceItem(object, told, type.endsWith('deleted'));
  if (type.startsWith('customer.subscription.')) return subscription(type, object, previous, told);
  if (type === 'invoice_payment.paid') {
    const refs = idsAt(object, 'invoice', 'payment.payment_intent', 'payment.charge');
    return { kind: 'link', ...said, refs, loose: false };
  }
  if (type === 'customer.updated' && at(previous, 'email') !== undefined)
    return { kind: 'customer', ...said, refs: [said.id], email: textAt(object, 'email') };
  const claim = claimOf(type, object, previous);
  return claim && { kind: 'money-back', ...said, ...claim };
}

/** One a day is stored, for the vendor to see. */
function thinEvent(event: unknown, type: string): ShopEvent {
  const time = timeAt(event, 'created') ?? 0;
  return { shop: 'stripe', key: `thin ${formatDay(time)}`, fact: { kind: 'thin', id: type, at: time, refs: [] } };
}

/** Undefined for an event that bears on no license. */
export function readStripeEvent(event: unknown): ShopEvent | undefined {
  const type = textAt(event, 'type') ?? refuseEvent('it has no type');
  const object = at(event, 'data.object');
  const id = textAt(object, 'id');
  if (at(event, 'object') === 'v2.core.event' && !type.endsWith('.ping')) return thinEvent(event, type);
  if (id === undefined) return undefined;
  const said = { id, at: secondsAt(event, 'created') ?? 0, test: at(event, 'livemode') !== true };
  const fact = factOf(type, object as object, at(event, 'data.previous_attributes'), said);
  return fact && { shop: 'stripe', key: JSON.stringify([textAt(event, 'id'), type, id]), fact };
}
