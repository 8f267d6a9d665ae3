// From a checkout to the buyer's key, and what the vendor hears when that fails.
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { checkConfig } from '../../src/issuer/config/config.ts';
import { DAY, TOKEN } from '../support/service.js';
import { customer, paddle, session, signatureOf, startShop, stripe } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY } from '../support/smtp.js';
import {
  paddleItem,
  paddlePaid,
  stripeInvoice,
  stripeLine,
  stripeState,
  TEAM_PLANS,
} from '../support/subscriptions.js';

const acme = await vendor('ec');
const ORDER = `cs_live_${'a1B2'.repeat(14)}`;
const bought = (more) => session({ id: ORDER, metadata: {}, payment_link: 'plink_named', ...more });

async function open(options) {
  const shop = await startShop(acme, { config: { plans: TEAM_PLANS }, ...options });
  const tell = async (...events) => {
    for (const event of events) expect(await shop.deliver(event)).toBe(200);
    await vi.waitFor(async () => expect((await shop.attention()).pending).toEqual([]), 30_000);
  };
  const notes = async () => (await shop.attention()).purchases.flatMap((purchase) => purchase.notes).join(' ');
  const mail = async () => (await shop.attention()).mail.toReversed();
  return { ...shop, tell, notes, mail, thanks: (query) => shop.app.inject(`/thanks?${query}`) };
}

describe('the success page', () => {
  test('waits for the event, and then shows a key that works, for an hour', async () => {
    const { thanks, tell, post, pass } = await open();
    expect(await thanks(`order=${ORDER}`)).toMatchObject({
      statusCode: 202,
      headers: { refresh: `3; url=/thanks?order=${ORDER}&tries=1`, 'cache-control': 'no-store' },
    });
    expect((await thanks(`order=${ORDER}&tries=40`)).headers.refresh).toBeUndefined();
    await tell(bought());
    const [key] = KEY.exec((await thanks(`order=${ORDER}`)).body);
    expect((await post('activate', { key, product: 'Atlas', machine: 'a' })).http).toBe(200);
    pass(3_601_000);
    await tell(bought());
    const late = await thanks(`order=${ORDER}`);
    expect([late.statusCode, late.body.includes(key)]).toEqual([410, false]);
  });

  test('does not show a key that replaced the first', async () => {
    const { thanks, tell, admin, licenses } = await open();
    await tell(bought());
    const { activationKey } = await admin('POST', `/${(await licenses())[0].number}/activation-key`, { replace: true });
    const { statusCode, body } = await thanks(`order=${ORDER}`);
    expect([statusCode, body.includes(activationKey)]).toEqual([410, false]);
  });

  test('counts a subscription’s hour from its first payment', async () => {
    const { thanks, tell, pass } = await open();
    await tell(bought({ subscription: 'sub_1' }));
    pass(5 * DAY);
    await tell(stripeInvoice('in_1', '01-01', [stripeLine('team', 1, '01-01', '02-01')]));
    expect((await thanks(`order=${ORDER}`)).body).toMatch(KEY);
    pass(DAY);
    await tell(stripeInvoice('in_2', '02-01', [stripeLine('team', 1, '02-01', '03-01')]));
    expect((await thanks(`order=${ORDER}`)).statusCode).toBe(410);
  });

  test('says why it has no key', async () => {
    const { thanks, tell } = await open();
    const text = async (query) => (await thanks(query)).body;
    expect(await text('order={CHECKOUT_SESSION_ID}')).toContain('<h1>Thank you</h1>');
    expect(await text(`order=${ORDER}&tries=40`)).toContain('through a bank');
    await tell(bought({ payment_link: 'plink_unlisted' }));
    expect(await text(`order=${ORDER}&tries=40`)).toContain('the seller still has to issue');
  });

  test('takes no id that can be guessed, and shows no old or refunded purchase', async () => {
    const { thanks, tell } = await open();
    const old = `txn_${'01j7b'.repeat(5)}0`;
    await tell(session({ payment_intent: 'pi_2', metadata: { licsign_plan: 'team' } }), bought());
    await tell(paddlePaid(old, '2020-01-01', [paddleItem('team', 1)], undefined, { origin: 'web' }));
    await tell(stripe('charge.refunded', { id: 'ch_1', payment_intent: 'pi_1', refunded: true }));
    const answers = await Promise.all(['cs_1', '7', '', old, ORDER].map((order) => thanks(`order=${order}`)));
    expect(answers.map(({ statusCode }) => statusCode)).toEqual([403, 403, 403, 410, 410]);
  });
});

describe('a checkout’s items', () => {
  async function mockStripe() {
    const api = { status: 200, calls: [] };
    const server = createServer(({ url, headers }, response) => {
      api.calls.push([url, headers.authorization]);
      const list = { object: 'list', data: [{ price: { id: 'price_team' }, quantity: 5 }], has_more: false };
      response
        .writeHead(api.status)
        .end(JSON.stringify(api.status === 200 ? list : { error: { message: 'rk_example' } }));
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close().closeAllConnections());
    return Object.assign(api, {
      options: { stripeKey: 'rk_example', stripeApiUrl: `http://127.0.0.1:${server.address().port}` },
    });
  }

  test('are fetched, so that five copies through a link give five seats', async () => {
    const api = await mockStripe();
    const { tell, licenses, notes } = await open(api.options);
    await tell(bought());
    expect([await licenses(), await notes()]).toMatchObject([[{ seats: 5, email: 'ann@example.com' }], '']);
    expect(api.calls[0]).toEqual([`/v1/checkout/sessions/${ORDER}/line_items?limit=100`, 'Bearer rk_example']);
  });

  test('are fetched later if Stripe refuses, and the buyer has a license meanwhile', async () => {
    const api = Object.assign(await mockStripe(), { status: 403 });
    const { tell, licenses, notes, logs, app, space } = await open(api.options);
    await tell(bought());
    expect([await licenses(), await notes()]).toMatchObject([
      [{ seats: 1 }],
      expect.stringContaining('LICSIGN_STRIPE_KEY'),
    ]);
    expect([logs.join().includes('answered 403'), logs.join().includes('rk_example')]).toEqual([true, false]);
    await app.close();
    api.status = 200;
    const restarted = await open({ ...api.options, space });
    await vi.waitFor(async () => expect(await restarted.notes()).toBe(''), 30_000);
    expect(await restarted.licenses()).toMatchObject([{ seats: 5 }]);
  });

  test('come from an invoice that only shares the payment, without a second license', async () => {
    const { tell, licenses } = await open();
    const lines = [stripeLine('team', 5, '01-01', '01-01')];
    await tell(bought(), stripeInvoice('in_9', '01-01', lines, { parent: null, payment_intent: 'pi_1' }));
    expect(await licenses()).toMatchObject([{ seats: 5 }]);
  });
});

describe('mail', () => {
  test('the vendor is asked for a missing address, and the key is mailed once it is given', async () => {
    const { tell, licenses, notes, mail, admin } = await open();
    await tell(paddlePaid('txn_1', '01-01', [paddleItem('team', 1)]));
    expect([await notes(), await mail()]).toEqual([expect.stringContaining('enter the address'), []]);
    await admin('POST', `/${(await licenses())[0].number}/renew`, { email: 'ann@example.com' });
    expect([await notes(), await mail()]).toMatchObject(['', [{ kind: 'license' }]]);
  });

  const corrected = stripe('customer.updated', { id: 'cus_1', email: 'anne@example.com' }, '2030-01-02');
  corrected.data.previous_attributes = { email: 'ann@example.com' };

  test.each([
    ['Stripe', [bought({ customer: 'cus_1' })], corrected],
    [
      'Paddle',
      [paddlePaid('txn_1', '01-01', [paddleItem('team', 1)]), customer('ann@example.com')],
      customer('anne@example.com', '2030-01-02'),
    ],
  ])('an address that is corrected in %s gets the key anew', async (_, events, correction) => {
    const { tell, licenses, mail, space } = await open();
    await tell(...events);
    const [before] = await mail();
    await tell(correction, correction);
    const [{ email, number }] = await licenses();
    expect([email, await mail()]).toMatchObject(['anne@example.com', [{ kind: 'license', id: before.id + 1 }]]);
    space.ok(`forget ${number}`);
    expect(space.stored().includes('@example.com')).toBe(false);
  });

  test('an address and a licensee that the vendor set stay when the payer’s change', async () => {
    const { tell, licenses, mail, admin } = await open();
    await tell(paddlePaid('txn_1', '01-01', [paddleItem('team', 1)]), customer('ann@example.com'));
    const own = { email: 'user@example.com', licensee: 'Ulf User' };
    await admin('POST', `/${(await licenses())[0].number}/renew`, own);
    const before = await mail();
    await tell(
      paddle('customer.updated', { id: 'ctm_1', email: 'accounts@example.com', name: 'Accounts' }, '2030-01-02'),
    );
    expect([await licenses(), await mail()]).toMatchObject([[own], before]);
  });

  test('`renew --email` says how to mail the key of a license that a shop sold', async () => {
    const { tell, licenses, space } = await open();
    await tell(bought());
    const [{ number }] = await licenses();
    const renew = (out) => space.run(`renew ${number} --email new@example.com --out ${out}`).stderr;
    expect(renew('a.xml')).toContain('licsign send');
    expect(renew('b.xml')).not.toContain('licsign send');
  });

  test('a renewal that is collected at once is mailed once', async () => {
    const { tell, mail } = await open();
    const occasions = async () => (await mail()).map(({ occasion }) => occasion);
    await tell(stripeInvoice('in_1', '02-01', [stripeLine('solo', 1, '02-01', '03-01')]));
    await tell(stripeState('03-01', { solo: 1 }, ['03-01', '04-01']));
    expect(await occasions()).toEqual(['bought', '2030-03-31T00:00:00Z']);
    await tell(stripeInvoice('in_2', '03-01', [stripeLine('solo', 1, '03-01', '04-01')]));
    expect(await occasions()).toEqual(['bought', '2030-04-01T00:00:00Z']);
  });
});

test('the vendor sees thin events, and a wrong secret until a good event comes', async () => {
  const { deliver, tell, attention, logs, app } = await open();
  const { headers } = await app.inject({ method: 'POST', url: '/admin/sign-in', body: { token: TOKEN } });
  const cookie = String(headers['set-cookie']).split(';')[0];
  const dashboard = async () => (await app.inject({ url: '/admin', headers: { cookie } })).body;
  const thin = (id) => ({ id, object: 'v2.core.event', type: 'v1.invoice.paid', created: '2030-01-01T00:00:00.000Z' });
  for (const sign of [() => '', ...Array(2).fill((shop, body) => signatureOf(shop, body, { secret: 'another' }))])
    await deliver(bought(), sign);
  expect((await attention()).refused).toMatchObject([
    { shop: 'stripe', count: 2, message: expect.stringContaining('secret') },
  ]);
  expect(logs.filter((line) => line.includes("endpoint's secret"))).toHaveLength(1);
  expect(await dashboard()).toContain('2 Stripe events refused');
  await tell(thin('evt_a'), thin('evt_b'));
  expect(await dashboard()).toContain('A thin event came (v1.invoice.paid)');
  expect(await attention()).toMatchObject({ refused: [], unmatched: [{ fact: { kind: 'thin' } }] });
});

test.each([
  [{ shops: { collectDays: '30' } }, 'shops.collectDays'],
  [{ plans: { a: { product: 'Atlas', lemonsqueezy: [11] } } }, 'each in quotes'],
  [{ plans: { a: { product: 'Atlas', addOn: 'yes' } } }, 'plans.a.addOn'],
])('%j is refused', (config, words) => expect(() => checkConfig(config)).toThrow(words));
