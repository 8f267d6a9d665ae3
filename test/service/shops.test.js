import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Paddle } from '@paddle/paddle-node-sdk';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openLedger } from '../../src/issuer/index.ts';
import { all } from '../../src/issuer/ledger/steps.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { samples } from '../support/programs.js';
import {
  customer,
  invoice,
  paidBy,
  refund,
  SECRETS,
  session,
  signatureOf,
  startShop,
  transaction,
} from '../support/shops.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

async function after(events, options) {
  const shop = await startShop(acme, options);
  for (const event of events) expect(await shop.deliver(event)).toBe(200);
  await vi.waitFor(async () => expect((await shop.attention()).pending).toEqual([]), 30_000);
  const notes = (await shop.attention()).purchases.flatMap((purchase) => purchase.notes).join(' ');
  return { ...shop, all: await shop.licenses(), notes };
}

describe.skipIf(!samples)('the shops’ own samples', () => {
  function sample(name, changes = {}, type) {
    const event = JSON.parse(readFileSync(join(samples, `webhooks/${name}.json`), 'utf8'));
    Object.assign(event.data.object ?? event.data, changes);
    return type ? { ...event, type } : event;
  }
  const plans = {
    pro: {
      product: 'Atlas',
      days: 365,
      seats: 2,
      stripe: ['plink_1MhUOwE0b6fckueSjmvf9Yea', 'sample_PriceID'],
      paddle: ['pri_01gsz8x8sawmvhz1pv30nge1ke'],
    },
  };
  const config = { plans, shops: { allowTestEvents: true } };
  const paid = () => sample('stripe.checkout.session.completed.payment', { metadata: { licsign_plan: 'pro' } });
  const intent = { payment_intent: 'pi_1IqxJOJDPojXS6LN9uOebAea' };

  test('a Stripe payment is ended by a refund or a lost dispute, and not by an open one', async () => {
    const disputed = await after([paid(), sample('stripe.charge.dispute.created', intent)], { config });
    expect(disputed).toMatchObject({
      all: [{ status: 'valid', email: 'buyer@example.com', licensee: 'Example Buyer', seats: 2, daysLeft: 365 }],
    });
    expect(disputed.notes).toContain('disputed');
    for (const back of [
      sample('stripe.charge.refunded', intent),
      sample('stripe.charge.dispute.created', { ...intent, status: 'lost' }, 'charge.dispute.closed'),
    ]) {
      expect((await after([paid(), back], { config })).all).toMatchObject([{ status: 'revoked' }]);
    }
  });

  test('a Stripe subscription in the old shape takes its plan from the checkout', async () => {
    const events = [sample('stripe.invoice.paid.pre-basil'), sample('stripe.checkout.session.completed.subscription')];
    expect((await after(events, { config })).all).toMatchObject([{ expiry: '2023-04-02T08:59:59Z', seats: 22 }]);
    expect(await after(events, { config: { plans } })).toMatchObject({
      all: [],
      notes: expect.stringContaining('test mode'),
    });
  });

  test('in the new shape, a refund finds it through the invoice’s payment', async () => {
    const back = sample('stripe.charge.refunded', {
      invoice: undefined,
      payment_intent: 'pi_103Q0w2eZvKYlo2C364X582Z',
    });
    const events = [sample('stripe.invoice.basil'), back, sample('stripe.customer.subscription.deleted')];
    expect((await after(events, { config })).all).toMatchObject([{ expiry: '2025-07-15T15:06:40Z', revoked: null }]);
    expect(
      (await after([...events, sample('stripe.invoice_payment.paid', { invoice: 'sample_InvoiceID' })], { config }))
        .all,
    ).toMatchObject([{ status: 'revoked' }]);
  });

  test('a Paddle subscription joins its customer, and a refund of its add-on is only shown', async () => {
    const events = ['adjustment.updated', 'transaction.completed', 'customer.created'].map((name) =>
      sample(`paddle.${name}`),
    );
    const { all, notes } = await after(events, { config });
    expect([all, notes]).toMatchObject([
      [{ expiry: '2024-10-09T16:01:29.378Z', seats: 20, email: 'buyer@example.com', revoked: null }],
      expect.stringContaining('Part of'),
    ]);
    expect(
      (await after([...events.slice(1), sample('paddle.adjustment.updated', { type: 'full' })], { config })).all,
    ).toMatchObject([{ status: 'revoked' }]);
  });

  test('Paddle’s SDK accepts the signature that these tests make', async () => {
    const body = JSON.stringify(sample('paddle.customer.created'));
    const { webhooks } = new Paddle('unused');
    const isValid = (secret) => webhooks.isSignatureValid(body, secret, signatureOf('paddle', body));
    expect([await isValid(SECRETS.paddleSecret), await isValid('another')]).toEqual([true, false]);
  });
});

test.each([session(), transaction('txn_1', '2030-01-01')])(
  'a wrong or stale signature stores nothing, and one right among several does',
  async (event) => {
    const { deliver, licenses, space } = await startShop(acme);
    const before = space.stored();
    const now = Math.floor(Date.now() / 1000);
    const signers = [{ secret: 'another' }, { time: now - 400 }, { time: now + 400 }].map(
      (how) => (shop, body) => signatureOf(shop, body, how),
    );
    for (const sign of [...signers, () => '', (shop, body) => signatureOf(shop, `${body} `)])
      expect(await deliver(event, sign)).toBe(400);
    expect(space.stored().equals(before)).toBe(true);
    expect(
      await deliver(event, (shop, body) => signatureOf(shop, body) + (shop === 'stripe' ? ',v1=00' : ';h1=00')),
    ).toBe(200);
    await vi.waitFor(async () => expect(await licenses()).toHaveLength(1), 30_000);
  },
);

test('a payment that fits no plan is shown, and can be run again once the plan exists', async () => {
  const first = await after([session({ metadata: { licsign_plan: 'gold' } }), refund('pi_other')]);
  expect([first.all, first.notes, (await first.attention()).unmatched.length]).toEqual([
    [],
    expect.stringContaining('fits no plan (gold)'),
    1,
  ]);
  const second = await startShop(acme, {
    space: first.space,
    config: { plans: { gold: { product: 'Atlas', expiry: 'never' } } },
  });
  await second.send('POST', '/v1/admin/purchases/cs_1/run', undefined, second.authorized);
  expect([await second.licenses(), (await second.attention()).purchases]).toMatchObject([[{ expiry: 'never' }], []]);
  // The plan is withdrawn again, and the refund still counts.
  expect((await after([refund('pi_1')], { space: first.space })).all).toMatchObject([{ status: 'revoked' }]);
});

test('a renewal keeps what the vendor changed, and their revocation', async () => {
  const { all, admin, space } = await after([invoice('in_1', '2030-01-01', '2030-02-01')]);
  await admin('POST', `/${all[0].number}/renew`, { expiry: '2030-06-01', seats: 9, features: { beta: true } });
  await admin('POST', `/${all[0].number}/revoke`, { reason: 'abuse' });
  expect(await after([invoice('in_2', '2030-02-01', '2030-03-01')], { space })).toMatchObject({
    all: [{ expiry: '2030-06-01', seats: 9, features: { beta: '' }, revoked: { reason: 'abuse' } }],
    notes: expect.stringContaining('you revoked it'),
  });
});

test('a refunded renewal does not take back time that the vendor gave', async () => {
  const { all, admin, space } = await after([invoice('in_1', '2030-01-01', '2030-02-01')]);
  await admin('POST', `/${all[0].number}/renew`, { expiry: 'never' });
  const events = [invoice('in_2', '2030-02-01', '2030-03-01'), paidBy('in_2', 'pi_2'), refund('pi_2')];
  expect((await after(events, { space })).all).toMatchObject([{ expiry: 'never', revoked: null }]);
});

test('fewer seats than machines allow no further machine', async () => {
  const { all, admin, space } = await after([invoice('in_1', '2020-01-01', '2090-02-01', { quantity: 5 })]);
  for (const machine of 'abc') await admin('POST', `/${all[0].number}/seats`, { machine });
  expect(await after([invoice('in_2', '2020-02-01', '2090-03-01')], { space })).toMatchObject({
    all: [{ seats: 3, expiry: '2090-03-01T00:00:00Z' }],
    notes: expect.stringContaining('more machines'),
  });
});

test('a change to a plan with seats mails the key again', async () => {
  const { space } = await after([
    invoice('in_1', '2030-01-01', '2030-02-01', { price: 'price_lite' }),
    invoice('in_2', '2030-01-15', '2030-02-01'),
    invoice('in_3', '2030-02-01', '2030-03-01'),
  ]);
  const ledger = await openLedger(space.ledger);
  onTestFinished(() => ledger.close());
  expect(await storeOf(ledger).read(() => all('SELECT kind FROM outbox'))).toEqual([
    { kind: 'license' },
    { kind: 'license' },
  ]);
});

test('an event outlives a signer that fails', async () => {
  let failing = true;
  const signer = {
    ...acme.signer,
    sign: (...given) => (failing ? Promise.reject(new Error('no token')) : acme.signer.sign(...given)),
  };
  const { deliver, attention, space, app } = await startShop(acme, { signer });
  expect([await deliver(session()), (await attention()).pending.length]).toEqual([200, 1]);
  await app.close();
  failing = false;
  expect((await after([], { space, signer })).all).toHaveLength(1);
});

test('forget covers stored events and mail, also of later renewals', async () => {
  const { all, space } = await after([transaction('txn_1', '2030-01-01', '2030-02-01'), customer('ann@example.com')]);
  space.ok(`forget ${all[0].number}`);
  expect(space.stored().includes('ann@')).toBe(false);
  const later = await after(
    [transaction('txn_2', '2030-02-01', '2030-03-01'), customer('ann@example.com', '2030-02-01')],
    { space },
  );
  expect([space.stored().includes('ann@'), later.all.length, later.notes]).toEqual([
    false,
    1,
    expect.stringContaining('forgotten'),
  ]);
});
