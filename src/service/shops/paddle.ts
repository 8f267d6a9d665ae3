// Paddle Billing's events.
import type { Fact, Line, MoneyBack, Payment, Period, ShopEvent } from '../../desk/purchases/facts.js';
import {
  at,
  idsAt,
  isOverdue,
  listAt,
  moneyAt,
  numberAt,
  periodBetween,
  refuseEvent,
  statusOf,
  textAt,
  timeAt,
} from './json.js';
import { signedInParts } from './signature.js';

export const PADDLE = signedInParts({
  header: 'paddle-signature',
  separator: ';',
  time: 'ts',
  signature: 'h1',
  joiner: ':',
});

function periodAt(value: unknown, path: string): Period | undefined {
  return periodBetween(timeAt(value, `${path}.starts_at`), timeAt(value, `${path}.ends_at`));
}

function priceOf(item: unknown): string | undefined {
  return textAt(item, 'price.id') ?? textAt(item, 'price_id');
}

function linesOf(data: unknown): Pick<Payment, 'lines' | 'credits'> {
  const origin = textAt(data, 'origin');
  const recurs = textAt(data, 'subscription_id') !== undefined && origin !== 'subscription_charge';
  const unclaimed = listAt(data, 'details.line_items').slice();
  const [lines, credits]: [Line[], Line[]] = [[], []];
  for (const item of listAt(data, 'items')) {
    const price = priceOf(item);
    const quantity = numberAt(item, 'quantity') ?? 1;
    // A price may be there several times: for the period, and for each proration.
    const index = unclaimed.findIndex((line) => priceOf(line) === price);
    const [billed] = index < 0 ? [] : unclaimed.splice(index, 1);
    const prorated = at(item, 'proration') ?? at(billed, 'proration');
    // A change of the billing interval is prorated at the rate 1, and buys the whole new period.
    const proration = Boolean(prorated) && (origin === 'subscription_recurring' || Number(at(prorated, 'rate')) !== 1);
    const period = periodAt(prorated, 'billing_period') ?? periodAt(data, 'billing_period');
    const isOnce = !recurs || at(item, 'price.billing_cycle') === null;
    const line = {
      id: textAt(billed, 'id'),
      price,
      quantity: Math.abs(quantity),
      ...(!isOnce && { period, proration }),
    };
    if (quantity < 0 || (numberAt(billed, 'totals.total') ?? 0) < 0) credits.push(line);
    else if (quantity > 0) lines.push(line);
  }
  return { lines, credits };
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
    receipt: textAt(data, 'origin')?.startsWith('subscription_') ? undefined : id,
    customer: textAt(data, 'customer_id'),
    business: textAt(data, 'business_id'),
    email: textAt(data, 'custom_data.email'),
    name: textAt(data, 'custom_data.name'),
    plan: textAt(data, 'custom_data.licsign_plan'),
    ...linesOf(data),
    isChange: textAt(data, 'origin') === 'subscription_update',
    total: numberAt(data, 'details.totals.grand_total') ?? numberAt(data, 'details.totals.total'),
    charged: moneyAt(data, 'details.totals.grand_total', 'currency_code'),
    test,
  };
}

function adjustmentState(data: unknown, action: string): MoneyBack['state'] {
  const status = textAt(data, 'status');
  if (status === 'pending_approval') return 'open';
  if (status !== 'approved' || action.endsWith('_reverse')) return 'void';
  const type = textAt(data, 'type') ?? (action.startsWith('chargeback') ? 'full' : 'partial');
  return type === 'full' ? 'full' : 'partial';
}

/** On a `chargeback_warning`, Paddle refunds the buyer to head off the chargeback, so the money is gone. */
const CAUSES: Partial<Record<string, MoneyBack['cause']>> = {
  refund: 'refund',
  credit: 'credit',
  chargeback: 'dispute',
  chargeback_warning: 'dispute',
};

function adjustment(data: unknown, id: string, time: number): Fact | undefined {
  const action = textAt(data, 'action') ?? '';
  const refs = idsAt(data, 'transaction_id');
  const matter = action.replace('_reverse', '');
  const cause = CAUSES[matter];
  if (!cause) return undefined;
  const whole = listAt(data, 'items').filter((item) => textAt(item, 'type') === 'full' && cause !== 'credit');
  return {
    kind: 'money-back',
    // A chargeback and its reversal are two adjustments, and one matter.
    id: cause === 'dispute' ? `${matter} of ${refs.join()}` : id,
    at: time,
    refs,
    cause,
    state: adjustmentState(data, action),
    amount: numberAt(data, 'totals.total'),
    ...(cause === 'credit' && { lowersTotal: true, isReversal: action !== matter }),
    lines: whole.flatMap((item) => idsAt(item, 'item_id')),
  };
}

function subscription(type: string, data: unknown, id: string, time: number, test: boolean): Fact {
  const status = statusOf(data);
  const isStopped = status === 'stopped';
  const items = listAt(data, 'items').filter((item) => at(item, 'recurring') !== false);
  return {
    kind: 'subscription',
    id,
    at: time,
    refs: [],
    purchase: id,
    customer: textAt(data, 'customer_id'),
    business: textAt(data, 'business_id'),
    plan: textAt(data, 'custom_data.licsign_plan'),
    status,
    items: items.map((item) => ({ price: priceOf(item), quantity: Math.max(1, numberAt(item, 'quantity') ?? 1) })),
    period: periodAt(data, 'current_billing_period'),
    renews: !isStopped && !/^(cancel|pause)$/.test(textAt(data, 'scheduled_change.action') ?? ''),
    isOverdue: isOverdue(data),
    stoppedAt: isStopped ? (timeAt(data, 'canceled_at') ?? timeAt(data, 'paused_at') ?? time) : undefined,
    isFirst: type === 'subscription.created',
    test,
  };
}

function factOf(type: string, data: unknown, id: string, event: unknown): Fact | undefined {
  const time = timeAt(event, 'occurred_at') ?? 0;
  // The sandbox has secrets of its own. Only the simulator's events show in their ids.
  const test = /^ntfsim/.test(textAt(event, 'event_id') ?? '');
  if (type === 'transaction.completed') return transaction(data, id, time, test);
  if (type.startsWith('adjustment.')) return adjustment(data, id, time);
  if (type.startsWith('subscription.')) return subscription(type, data, id, time, test);
  const named = { kind: 'customer', id, at: time, name: textAt(data, 'name') } as const;
  if (type.startsWith('business.')) return { ...named, refs: idsAt(data, 'id', 'customer_id'), isBusiness: true };
  return type.startsWith('customer.') ? { ...named, refs: [id], email: textAt(data, 'email') } : undefined;
}

/** Undefined for an event that bears on no license. */
export function readPaddleEvent(event: unknown): ShopEvent | undefined {
  const type = textAt(event, 'event_type') ?? refuseEvent('it has no event_type');
  const data = at(event, 'data');
  const id = textAt(data, 'id');
  const fact = id === undefined ? undefined : factOf(type, data, id, event);
  return fact && { shop: 'paddle', key: JSON.stringify([textAt(event, 'event_id'), type, id]), fact };
}
