import { expect, test } from 'vitest';
import { checkout, PLANS, signedIn } from '../support/dashboard.js';
import { invoice, paddle, paidBy, refund, startShop, stripe, transaction } from '../support/shops.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

async function after(...events) {
  const service = await startShop(acme, { config: { plans: PLANS } });
  for (const event of events) await service.deliver(event);
  const staff = await signedIn(service.url);
  const notes = async () => (await service.attention()).purchases.flatMap((purchase) => purchase.notes);
  return { ...service, ...staff, notes, overview: await staff.get('/admin') };
}

test.each([[{ licsign_plan: 'gold' }], [{}]])(
  'a checkout with the metadata %j shows who paid what, is issued once, and is refunded',
  async (metadata) => {
    const { overview, post, get, licenses, deliver, notes, attention } = await after(checkout({ metadata }));
    expect(overview.text).toMatch(/Ann Example · €149\.00 ann@example\.com · \w+ \d+, \d{4} · Open in Stripe/);
    expect(overview.markup).toContain('href="https://dashboard.stripe.com/payments/pi_1"');

    const { fields } = await get('issue?purchase=cs_1');
    const [one, other] = await Promise.all([1, 2].map(() => post('issue', { ...fields, plan: 'team' })));
    await post('issue', { ...fields, plan: 'lifetime' });
    expect([one.url, one.text]).toEqual([other.url, expect.stringContaining('Plan team')]);
    expect(await licenses()).toMatchObject([{ email: 'ann@example.com', seats: 10, status: 'valid' }]);
    expect([await notes(), (await attention()).mail]).toMatchObject([[], [{ kind: 'license' }]]);
    expect((await get(one.url)).all(/class="note"[^>]*>Chose the plan (\w+)/g)).toEqual([['team']]);
    await deliver(refund('pi_1'));
    expect(await licenses()).toMatchObject([{ status: 'revoked' }]);
  },
);

test('a subscription that was given its plan by hand renews', async () => {
  const period = (id, from, to) => invoice(id, from, to, { price: 'price_unlisted', quantity: 3 });
  const { overview, post, licenses, deliver, notes } = await after(period('in_1', '2030-01-01', '2030-02-01'));
  expect(overview.markup).toContain('href="https://dashboard.stripe.com/subscriptions/sub_1"');
  await post('issue', { purchase: 'sub_1', plan: 'pro' });
  await deliver(period('in_2', '2030-02-01', '2030-03-01'));
  expect([await licenses(), await notes()]).toMatchObject([[{ expiry: '2030-03-01T00:00:00Z', seats: 6 }], []]);
});

test('a Paddle payment takes a plan that lists other prices, and the address that support types', async () => {
  const sold = transaction('txn_1', '2030-01-01', undefined, 'pri_unlisted');
  sold.data.currency_code = 'JPY';
  const { overview, post, licenses, deliver, notes } = await after(sold);
  expect(overview.text).toContain('¥100');
  await post('issue', { purchase: 'txn_1', plan: 'pro', email: 'kenji@example.com' });
  expect([await licenses(), await notes()]).toMatchObject([[{ email: 'kenji@example.com', seats: 4 }], []]);
  const adjustment = { id: 'adj_1', transaction_id: 'txn_1', action: 'refund', status: 'approved', type: 'full' };
  await deliver(paddle('adjustment.updated', adjustment));
  expect(await licenses()).toMatchObject([{ status: 'revoked' }]);
});

test('an invoice without prices can be issued, refunded and erased', async () => {
  const paid = { id: 'in_9', customer_email: 'bea@example.com', total: 50_000, currency: 'usd', lines: { data: [{}] } };
  const { overview, post, licenses, deliver, attention, space } = await after(
    stripe('invoice.paid', paid),
    paidBy('in_9', 'pi_9'),
  );
  expect(overview.text).toContain('bea@example.com · $500.00');
  await post('issue', { purchase: 'in_9', plan: 'lifetime' });
  const [{ number, email }] = await licenses();
  expect([email, (await attention()).unmatched]).toEqual(['bea@example.com', []]);
  await deliver(refund('pi_9'));
  await post('erase', { number, confirmed: 'on' });
  expect(await licenses()).toMatchObject([{ status: 'revoked' }]);
  expect(space.stored().includes('bea@example.com')).toBe(false);
});

test('what was refunded, or paid in test mode, or never paid, cannot be issued', async () => {
  const inTestMode = { ...checkout({ id: 'cs_2', payment_intent: 'pi_2' }), livemode: false };
  const { overview, post, licenses } = await after(checkout({ metadata: {} }), refund('pi_1'), inTestMode);
  expect([overview.text.includes('test mode'), overview.markup.includes('issue?purchase')]).toEqual([true, false]);
  for (const purchase of ['cs_1', 'cs_2', 'cs_3'])
    expect((await post('issue', { purchase, plan: 'pro' })).status).toBe(409);
  expect(await licenses()).toEqual([]);
});
