// Polar's events. It signs them by Standard Webhooks.
import { MOMENT } from '../../desk/purchases/facts.js';
import type { Fact, Line, Period, ShopEvent } from '../../desk/purchases/facts.js';
import {
  at,
  eventWithoutId,
  idsAt,
  isOverdue,
  moneyAt,
  nameOf,
  numberAt,
  periodBetween,
  refuseEvent,
  shareAt,
  statusOf,
  textAt,
  timeAt,
} from './json.js';
import { hmac, requireRecent, requireSignature } from './signature.js';
import type { Signing } from './signature.js';

export const POLAR: Signing = {
  header: 'webhook-signature',
  check(delivery, secret) {
    const time = delivery.header('webhook-timestamp');
    const prefix = `${delivery.header('webhook-id')}.${time}.`;
    // An older secret is the key itself, and a newer one its base64. Nothing tells them apart.
    const decoded = Buffer.from(secret.replace(/^whsec_/, ''), 'base64');
    // Node decodes any text, and what is not base64 may give a key that is short or empty.
    const keys = decoded.length >= 24 ? [secret, decoded] : [secret];
    const expected = keys.map((key) => `v1,${hmac(key, prefix, delivery.body).toString('base64')}`);
    requireSignature(delivery.header('webhook-signature').split(' '), expected);
    requireRecent(time, delivery.now);
  },
};

type Said = Pick<Fact, 'id' | 'at'>;

function itemOf(data: unknown): Line {
  return { price: textAt(data, 'product_id'), quantity: Math.max(1, numberAt(data, 'seats') ?? 1) };
}

function periodOf(subscription: unknown): Period | undefined {
  return periodBetween(timeAt(subscription, 'current_period_start'), timeAt(subscription, 'current_period_end'));
}

function order(data: unknown, said: Said): Fact {
  const reason = textAt(data, 'billing_reason');
  const person = textAt(data, 'customer.name');
  const billed = textAt(data, 'billing_name') ?? textAt(data, 'customer.billing_name');
  const payment = {
    kind: 'payment' as const,
    ...said,
    refs: [said.id],
    customer: textAt(data, 'customer_id'),
    email: textAt(data, 'customer.email'),
    ...nameOf(billed === person ? undefined : billed, person),
    receipt: textAt(data, 'checkout_id'),
    total: numberAt(data, 'total_amount'),
    charged: moneyAt(data, 'total_amount', 'currency'),
    // The sandbox has secrets of its own.
    test: false,
  };
  const purchase = textAt(data, 'subscription_id');
  if (!purchase) return { ...payment, purchase: said.id, lines: [itemOf(data)] };
  const moment = timeAt(data, 'created_at') ?? said.at;
  const proration = reason !== 'subscription_create' && reason !== 'subscription_cycle';
  // An order has no period, and carries the subscription as it is now. A late payment may be for an earlier period.
  const period = periodOf(at(data, 'subscription'));
  if (proration || !period || period.start > moment + MOMENT)
    return { ...payment, purchase, lines: [], paysFor: { moment, proration } };
  return { ...payment, purchase, lines: [{ ...itemOf(at(data, 'subscription')), period }] };
}

function subscription(type: string, data: unknown, said: Said): Fact {
  const isRevoked = type === 'subscription.revoked';
  const endedAt = timeAt(data, 'ended_at') ?? (isRevoked ? said.at : undefined);
  const status = isRevoked ? 'stopped' : statusOf(data);
  const isStopped = status === 'stopped';
  return {
    kind: 'subscription',
    ...said,
    refs: [],
    purchase: said.id,
    customer: textAt(data, 'customer_id'),
    email: textAt(data, 'customer.email'),
    name: textAt(data, 'customer.name'),
    receipt: type === 'subscription.created' ? textAt(data, 'checkout_id') : undefined,
    status,
    items: [itemOf(data)],
    period: periodOf(data),
    renews: !isStopped && at(data, 'cancel_at_period_end') !== true && at(data, 'pause_at_period_end') !== true,
    isOverdue: isOverdue(data),
    stoppedAt: isStopped ? (endedAt ?? timeAt(data, 'paused_at')) : undefined,
    withdrawn: isStopped && endedAt !== undefined,
    isFirst: type === 'subscription.created',
  };
}

function factOf(type: string, data: unknown, said: Said): Fact | undefined {
  if (type === 'order.paid') return order(data, said);
  if (type.startsWith('subscription.')) return subscription(type, data, said);
  if (type === 'customer.updated') return { kind: 'customer', ...said, refs: [said.id], email: textAt(data, 'email') };
  const status = textAt(data, 'status');
  const refund = { kind: 'money-back', cause: 'refund', ...said } as const;
  if (type === 'order.refunded')
    return {
      ...refund,
      refs: [said.id],
      share: shareAt(data, 'refunded_amount', 'net_amount'),
      state: status === 'refunded' ? 'full' : 'partial',
    };
  const [id] = idsAt(data, 'order_id');
  const hasFailed = type === 'refund.updated' && (status === 'failed' || status === 'canceled');
  return hasFailed && id ? { ...refund, id, refs: [id], state: 'void' } : undefined;
}

/** Undefined for an event that bears on no license. */
export function readPolarEvent(event: unknown): ShopEvent | undefined {
  const type = textAt(event, 'type') ?? refuseEvent('it has no type');
  const data = at(event, 'data');
  const id = textAt(data, 'id');
  const time = timeAt(event, 'timestamp') ?? timeAt(data, 'modified_at') ?? timeAt(data, 'created_at') ?? 0;
  const fact = id === undefined ? undefined : factOf(type, data, { id, at: time });
  return fact && eventWithoutId('polar', fact);
}
