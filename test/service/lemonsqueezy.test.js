import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readLemonSqueezyEvent } from '../../src/service/shops/lemonsqueezy.ts';
import { samples } from '../support/programs.js';
import { startShop } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { instant, owedBy, TEAM_PLANS } from '../support/subscriptions.js';

const acme = await vendor('ec');
const owed = (events) => owedBy(readLemonSqueezyEvent, events);
const event = (name, id, when, attributes) => ({
  meta: { event_name: name },
  data: {
    id,
    attributes: { user_email: 'ann@example.com', created_at: instant(when), updated_at: instant(when), ...attributes },
  },
});
const order = event('order_created', '7', '01-01', { status: 'paid', first_order_item: { variant_id: 11 } });
const state = (when, renews, status = 'active') =>
  event('subscription_updated', '7', when, {
    order_id: 7,
    variant_id: 11,
    status,
    renews_at: instant(renews),
    first_subscription_item: { quantity: 3 },
  });
const invoice = (name, id, when, reason, more) =>
  event(`subscription_payment_${name}`, id, when, {
    subscription_id: 7,
    billing_reason: reason,
    status: 'paid',
    ...more,
  });
const begun = [order, state('01-01', '02-01'), invoice('success', '6', '01-01', 'initial')];
const renewed = [invoice('success', '7', '02-01', 'renewal'), state('02-01', '03-01')];
const WHOLE = { status: 'refunded', total: 900, refunded_amount: 900 };

test('a subscription and its order are one license', () => {
  expect(owed([order]).Atlas).toMatchObject({ days: 365, seats: 1 });
  expect(owed(begun)).toMatchObject({
    count: 1,
    Atlas: { number: owed([order]).Atlas.number, expiry: instant('02-01'), seats: 3 },
    notes: '',
  });
});

const orderWith = (more) => event('order_created', '7', '01-01', { ...order.data.attributes, ...more });

test.each([
  [{ total: 0 }, 'nothing was paid'],
  [{ total: 900, first_order_item: { variant_id: 13 } }, 'no days or expiry'],
])('an order with %j waits for its subscription', (more, reason) => {
  expect(owed([orderWith(more)])).toEqual({ count: 0, notes: expect.stringContaining(reason) });
  const trial = owed([orderWith(more), state('01-01', '01-15', 'on_trial')]);
  expect(trial).toMatchObject({ count: 1, Atlas: { expiry: instant('01-15') }, notes: '' });
});

test('the vendor is told of a pending order, until it is paid', () => {
  const pending = orderWith({ status: 'pending' });
  expect(owed([pending])).toEqual({ count: 0, notes: expect.stringContaining('no license yet') });
  expect(owed([pending, order])).toMatchObject({ count: 1, notes: '' });
});

test('a payment pays for the period that it was billed in, however late it is recovered', () => {
  const overdue = [...begun, state('02-01', '02-04', 'past_due')];
  expect(owed(overdue).Atlas.expiry).toBe(instant('03-03'));
  expect(owed([...overdue, state('02-15', '02-15', 'unpaid')]).Atlas.expiry).toBe(instant('02-01'));
  const recovered = invoice('recovered', '7', '02-01', 'renewal', { updated_at: instant('02-09') });
  const events = [...overdue, recovered, state('02-09', '03-01'), state('02-20', '03-01', 'cancelled')];
  expect(owed(events).Atlas).toMatchObject({ expiry: instant('03-01'), renews: false });
});

test('after a pause, collecting counts from the renewal that fails', () => {
  const resumed = [...begun, state('01-20', '02-01', 'paused'), state('02-10', '03-01')];
  expect(owed([...resumed, state('03-01', '03-04', 'past_due')]).Atlas.expiry).toBe(instant('03-31'));
});

test('a free pause runs until it resumes, and a void one ends with the paid period', () => {
  const paused = (pause) =>
    event('subscription_paused', '7', '01-20', { ...state('01-20', '02-01', 'paused').data.attributes, pause });
  const expiryAfter = (...events) => owed([...begun, ...events]).Atlas.expiry;
  const free = paused({ mode: 'free', resumes_at: null });
  expect(expiryAfter(paused({ mode: 'void', resumes_at: instant('06-01') }))).toBe(instant('02-01'));
  expect(expiryAfter(paused({ mode: 'free', resumes_at: instant('06-01') }))).toBe(instant('06-01'));
  expect(expiryAfter(free)).toBe(instant('2031-01-20'));
  expect(expiryAfter(free, state('04-10', '09-01'))).toBe(instant('09-01'));
  expect(expiryAfter(free, state('04-10', '04-10', 'expired'))).toBe(instant('04-10'));
});

test('a trial without an item has the quantity that was ordered', () => {
  const [six, trial] = structuredClone([order, state('01-01', '01-15', 'on_trial')]);
  six.data.attributes.first_order_item.quantity = 6;
  trial.data.attributes.first_subscription_item = null;
  expect(owed([six, trial]).Atlas).toMatchObject({ seats: 6, expiry: instant('01-15') });
});

test('a refund takes its own period, and only if it is whole', () => {
  expect(owed([...begun, ...renewed, invoice('refunded', '7', '02-05', 'renewal', WHOLE)]).Atlas.expiry).toBe(
    instant('02-01'),
  );
  expect(owed([...begun, invoice('refunded', '6', '01-05', 'initial', WHOLE)]).Atlas.revoked).toBe(true);
  const back = (amount) => event('order_refunded', '7', '01-05', { ...WHOLE, refunded_amount: amount });
  expect([900, 100].map((amount) => owed([...begun, back(amount)]).Atlas.revoked)).toEqual([true, false]);
});

async function lemonShop(plans) {
  const shop = await startShop(acme, { lemonsqueezySecret: 'example', config: { plans } });
  const send = async (sent, secret = 'example') => {
    const body = JSON.stringify(sent);
    const headers = { 'x-signature': createHmac('sha256', secret).update(body).digest('hex') };
    const { statusCode } = await shop.app.inject({ method: 'POST', url: '/v1/shops/lemonsqueezy', headers, body });
    await vi.waitFor(async () => expect((await shop.attention()).pending).toEqual([]), 30_000);
    return statusCode;
  };
  return { ...shop, send };
}

test('a payment waits for its subscription, and is forgotten with it', async () => {
  const { send, attention, licenses, space } = await lemonShop(TEAM_PLANS);
  expect([await send(order, 'another'), await send(renewed[0])]).toEqual([400, 200]);
  expect((await attention()).unmatched).toHaveLength(1);
  for (const later of [...begun, renewed[1], order]) await send(later);
  const all = await licenses();
  expect([all, await attention()]).toMatchObject([
    [{ expiry: instant('03-01'), seats: 3 }],
    { unmatched: [], purchases: [] },
  ]);
  space.ok(`forget ${all[0].number}`);
  await send(invoice('success', '8', '03-01', 'renewal'));
  expect(space.stored().includes('ann@')).toBe(false);
});

test.skipIf(!samples)('the samples give an order and a trial', async () => {
  const { send, licenses } = await lemonShop({
    once: { product: 'Atlas', days: 30, lemonsqueezy: ['1'] },
    team: { product: 'Globe', seats: 1, lemonsqueezy: ['2'] },
  });
  for (const name of ['order_created', 'subscription_updated', 'subscription_created', 'subscription_payment_success'])
    await send(JSON.parse(readFileSync(join(samples, `webhooks/lemonsqueezy.${name}.json`), 'utf8')));
  expect((await licenses()).sort((left, right) => left.product.localeCompare(right.product))).toMatchObject([
    { daysLeft: 30, licensee: 'Sample Buyer' },
    { expiry: '2023-01-24T12:43:48Z', seats: 5, email: 'buyer@example.com' },
  ]);
});
