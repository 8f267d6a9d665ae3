// Lemon Squeezy's events. Its ids are counters, one for each kind of thing, so each gets its kind here.
import type { Fact, MoneyBack, ShopEvent } from '../../desk/purchases/facts.js';
import { DAY } from '../../format/terms/dates.js';
import {
  at,
  eventWithoutId,
  isOverdue,
  moneyAt,
  numberAt,
  refuseEvent,
  shareAt,
  statusOf,
  textAt,
  timeAt,
} from './json.js';
import { hmac, requireSignature } from './signature.js';
import type { Signing } from './signature.js';

/** It signs no time. A replay is harmless, since an event counts once and by its own dates. */
export const LEMON_SQUEEZY: Signing = {
  header: 'x-signature',
  check: (delivery, secret) =>
    requireSignature([delivery.header('x-signature')], [hmac(secret, '', delivery.body).toString('hex')]),
};

function idOf(kind: string, value: unknown, path: string): string {
  return `ls_${kind}_${numberAt(value, path) ?? textAt(value, path) ?? refuseEvent(`it has no ${path}`)}`;
}

function buyerOf(it: unknown): { at: number; email: string | undefined; name: string | undefined; test: boolean } {
  const time = timeAt(it, 'updated_at') ?? 0;
  return {
    at: time,
    email: textAt(it, 'user_email'),
    name: textAt(it, 'user_name'),
    test: at(it, 'test_mode') === true,
  };
}

function itemOf(it: unknown, variant: string, quantity: string): { price: string | undefined; quantity: number } {
  return { price: numberAt(it, variant)?.toString(), quantity: Math.max(1, numberAt(it, quantity) ?? 1) };
}

/** It comes for a part too, with the sum so far. */
function refund(it: unknown, id: string, via?: string): MoneyBack {
  const share = shareAt(it, 'refunded_amount', 'total');
  const isWhole = share === undefined ? textAt(it, 'status') === 'refunded' : share >= 1;
  return {
    kind: 'money-back',
    id,
    at: buyerOf(it).at,
    refs: [id],
    via,
    cause: 'refund',
    share,
    state: isWhole ? 'full' : 'partial',
  };
}

/** An order does not say whether it begins a subscription, so it is the purchase either way. */
function order(type: string, id: string, it: unknown): Fact | undefined {
  if (type === 'order_refunded') return refund(it, id);
  if (textAt(it, 'status') === 'pending')
    return { kind: 'checkout', id, at: buyerOf(it).at, refs: [], purchase: id, isPending: true };
  if (textAt(it, 'status') !== 'paid') return undefined;
  return {
    kind: 'payment',
    id,
    ...buyerOf(it),
    refs: [id],
    purchase: id,
    receipt: textAt(it, 'identifier'),
    lines: [itemOf(it, 'first_order_item.variant_id', 'first_order_item.quantity')],
    total: numberAt(it, 'total'),
    charged: moneyAt(it, 'total', 'currency'),
    paysFor: { moment: timeAt(it, 'created_at') ?? 0, proration: false },
  };
}

/** It has no variant and no period. The first is the order's payment again, and goes by the subscription's id. */
function invoice(type: string, ownId: string, it: unknown): Fact | undefined {
  const via = idOf('subscription', it, 'subscription_id');
  const reason = textAt(it, 'billing_reason');
  const id = reason === 'initial' ? via : ownId;
  if (type === 'subscription_payment_refunded') return refund(it, id, via);
  if (textAt(it, 'status') !== 'paid') return undefined;
  const paysFor = { moment: timeAt(it, 'created_at') ?? 0, proration: reason !== 'initial' && reason !== 'renewal' };
  return {
    kind: 'payment',
    id,
    ...buyerOf(it),
    refs: [id],
    via,
    lines: [],
    paysFor,
    charged: moneyAt(it, 'total', 'currency'),
  };
}

/** A license needs an end, though a free pause may have none. */
const OPEN_PAUSE = 365 * DAY;

function freeUntil(it: unknown): number | undefined {
  if (textAt(it, 'status') !== 'paused' || textAt(it, 'pause.mode') !== 'free') return undefined;
  return timeAt(it, 'pause.resumes_at') ?? buyerOf(it).at + OPEN_PAUSE;
}

function subscription(type: string, id: string, it: unknown): Fact {
  const status = statusOf(it);
  const purchase = idOf('order', it, 'order_id');
  const trialEnd = status === 'trial' ? timeAt(it, 'trial_ends_at') : undefined;
  return {
    kind: 'subscription',
    id,
    ...buyerOf(it),
    refs: [id, purchase],
    purchase,
    status,
    items: [itemOf(it, 'variant_id', 'first_subscription_item.quantity')],
    // A trial may have no item.
    lacksQuantity: !at(it, 'first_subscription_item'),
    // While it is past due, `renews_at` is the next attempt to charge.
    period: { end: textAt(it, 'status') === 'past_due' ? undefined : (trialEnd ?? timeAt(it, 'renews_at')) },
    renews: status !== 'stopped',
    isOverdue: isOverdue(it),
    stoppedAt: status === 'stopped' ? (timeAt(it, 'ends_at') ?? buyerOf(it).at) : undefined,
    freeUntil: freeUntil(it),
    isFirst: type === 'subscription_created',
  };
}

function factOf(type: string, data: unknown): Fact | undefined {
  const it = at(data, 'attributes');
  if (type === 'order_created' || type === 'order_refunded') return order(type, idOf('order', data, 'id'), it);
  if (type.startsWith('subscription_payment_')) return invoice(type, idOf('invoice', data, 'id'), it);
  return type.startsWith('subscription_') ? subscription(type, idOf('subscription', data, 'id'), it) : undefined;
}

/** Undefined for an event that bears on no license. */
export function readLemonSqueezyEvent(event: unknown): ShopEvent | undefined {
  const fact = factOf(textAt(event, 'meta.event_name') ?? refuseEvent('it has no event_name'), at(event, 'data'));
  return fact && eventWithoutId('lemonsqueezy', fact);
}
