// Paddle Billing's events.
import type { Fact, Line, MoneyBack, ShopEvent } from '../../issuer/purchases/facts.js';
import { at, idsAt, listAt, numberAt, periodBetween, refuseEvent, textAt } from './json.js';
import type { Scheme } from './signature.js';

export const PADDLE: Scheme = { header: 'paddle-signature', separator: ';', time: 'ts', signature: 'h1', joiner: ':' };

function timeAt(value: unknown, path: string): number {
  return Date.parse(textAt(value, path) ?? '');
}

function linesOf(data: unknown): Line[] {
  const period = textAt(data, 'subscription_id')
    ? periodBetween(timeAt(data, 'billing_period.starts_at'), timeAt(data, 'billing_period.ends_at'))
    : undefined;
  const billed = listAt(data, 'details.line_items');
  return listAt(data, 'items').flatMap((item) => {
    const price = textAt(item, 'price.id') ?? textAt(item, 'price_id');
    const quantity = numberAt(item, 'quantity') ?? 1;
    const ownBills = billed.filter((line) => textAt(line, 'price_id') === price);
    // A change of plan credits the old one.
    const isCredit = ownBills.length > 0 && ownBills.every((line) => (numberAt(line, 'totals.total') ?? 0) < 0);
    if (quantity < 1 || isCredit) return [];
    return [
      {
        id: textAt(ownBills[0], 'id'),
        price,
        quantity,
        period: at(item, 'price.billing_cycle') === null ? undefined : period,
      },
    ];
  });
}

function transaction(data: unknown, id: string, time: number, test: boolean): Fact | undefined {
  // It charges nothing, and pays for no period.
  if (textAt(data, 'origin') === 'subscription_payment_method_change') return undefined;
  return {
    kind: 'payment',
    id,
    at: time,
    refs: [id],
    purchase: textAt(data, 'subscription_id') ?? id,
    customer: textAt(data, 'customer_id'),
    email: textAt(data, 'custom_data.email'),
    name: textAt(data, 'custom_data.name'),
    plan: textAt(data, 'custom_data.licsign_plan'),
    lines: linesOf(data),
    total: numberAt(data, 'details.totals.grand_total') ?? numberAt(data, 'details.totals.total'),
    test,
  };
}

function adjustmentState(data: unknown, action: string): MoneyBack['state'] {
  const status = textAt(data, 'status');
  if (status === 'pending_approval') return 'open';
  if (status !== 'approved' || action.endsWith('_reverse')) return 'void';
  if (action === 'chargeback_warning') return 'open';
  const type = textAt(data, 'type') ?? (action === 'chargeback' ? 'full' : 'partial');
  return type === 'full' ? 'full' : 'partial';
}

function adjustment(data: unknown, id: string, time: number): Fact | undefined {
  const action = textAt(data, 'action') ?? '';
  const refs = idsAt(data, 'transaction_id');
  const isDispute = action.startsWith('chargeback');
  if (action !== 'refund' && !isDispute) return undefined;
  return {
    kind: 'money-back',
    // A chargeback and its reversal are two adjustments, and one matter.
    id: isDispute ? `${action.replace('_reverse', '')} of ${refs.join()}` : id,
    at: time,
    refs,
    cause: isDispute ? 'dispute' : 'refund',
    state: adjustmentState(data, action),
    amount: numberAt(data, 'totals.total'),
    lines: listAt(data, 'items').flatMap((item) => (textAt(item, 'type') === 'full' ? idsAt(item, 'item_id') : [])),
  };
}

function factOf(type: string, data: unknown, id: string, event: unknown): Fact | undefined {
  const time = timeAt(event, 'occurred_at') || 0;
  // The sandbox has secrets of its own. Only the simulator's events show in their ids.
  if (type === 'transaction.completed')
    return transaction(data, id, time, /^ntfsim/.test(textAt(event, 'event_id') ?? ''));
  if (type.startsWith('adjustment.')) return adjustment(data, id, time);
  if (type.startsWith('customer.'))
    return { kind: 'customer', id, at: time, refs: [id], email: textAt(data, 'email'), name: textAt(data, 'name') };
  if (!type.startsWith('subscription.')) return undefined;
  const ends = /^(canceled|paused|cancel|pause)$/;
  const renews = !ends.test(textAt(data, 'status') ?? '') && !ends.test(textAt(data, 'scheduled_change.action') ?? '');
  return { kind: 'subscription', id, at: time, refs: [], purchase: id, renews };
}

/** Undefined for an event that bears on no license. */
export function readPaddleEvent(event: unknown): ShopEvent | undefined {
  const type = textAt(event, 'event_type') ?? refuseEvent('it has no event_type');
  const data = at(event, 'data');
  const id = textAt(data, 'id');
  const fact = id === undefined ? undefined : factOf(type, data, id, event);
  return fact && { shop: 'paddle', key: JSON.stringify([textAt(event, 'event_id'), type, id]), fact };
}
