// A file lets one change run at a time. Here they overlap, and each must hold what it relies on.
import { expect, test } from 'vitest';
import { readStripeEvent } from '../../src/service/shops/stripe.ts';
import { race } from '../support/postgres/races.js';
import { refund, session, SHOP_PLANS } from '../support/shops.js';
import { vendor } from '../support/signing.js';

const { signer } = await vendor('ec');
let signatures = 0;
const counting = { ...signer, sign: (...given) => (signatures++, signer.sign(...given)) };
const config = { plans: SHOP_PLANS, mail: { from: 'licenses@example.com' } };
const racing = (name, arrange) => test(name, () => race({ signer: counting, config }, arrange));

async function sold(desk, number, terms) {
  const { activationKey } = await desk.issue({ terms: { number, product: 'Atlas', days: 30, seats: 1, ...terms } });
  return { key: activationKey, product: 'Atlas' };
}

const endCopies = (desk, number) => desk.makeKey({ number, replace: true, endCopies: true });
const machinesOf = async (desk, number) => (await desk.details(number)).machines;
const both = (work) => ({ stopped: work, meanwhile: work });

for (const [kind, lease] of Object.entries({ fixed: {}, floating: { floatingMinutes: 10 } })) {
  racing(`the last ${kind} seat goes to one machine`, async (desk, number) => {
    const holder = await sold(desk, number, lease);
    return {
      stopped: (host) => host.activate({ ...holder, machine: 'a' }),
      meanwhile: (host) => host.activate({ ...holder, machine: 'b' }),
      async check(a, b) {
        expect([a.code, b.code].sort()).toEqual(['seats-taken', undefined]);
        expect(await machinesOf(desk, number)).toEqual([a.code ? 'b' : 'a']);
      },
    };
  });
}

racing('a key that is being replaced keeps no seat past the end of its copies', async (desk, number) => {
  const holder = await sold(desk, number);
  return {
    stopped: (host) => host.activate({ ...holder, machine: 'a' }),
    meanwhile: (host) => endCopies(host, number),
    check: async () => expect(await machinesOf(desk, number)).toEqual([]),
  };
});

racing('nor does a link', async (desk, number) => {
  await sold(desk, number);
  const token = (await desk.customerLink({ number })).split('/').at(-1);
  return {
    stopped: (host) => host.customerSeat({ token, machine: 'a' }),
    meanwhile: (host) => endCopies(host, number),
    check: async () => expect(await machinesOf(desk, number)).toEqual([]),
  };
});

racing('a renewal leaves no fewer seats than machines', async (desk, number) => {
  const holder = await sold(desk, number, { seats: 2 });
  await desk.activate({ ...holder, machine: 'a' });
  return {
    stopped: (host) => host.renew({ number, changes: { seats: 1 } }),
    meanwhile: (host) => host.activate({ ...holder, machine: 'b' }),
    async check() {
      const { seats, machines } = await desk.details(number);
      expect(machines).toHaveLength(seats);
    },
  };
});

racing('a request that is sent twice issues one license', (desk, name) => ({
  ...both((host) => host.issue({ terms: { licensee: `${name}!`, days: 30 }, idempotencyKey: name })),
  async check(one, other) {
    expect(other.value.number).toBe(one.value.number);
    expect(await desk.find({ search: `${name}!` })).toHaveLength(1);
  },
}));

racing('a machine gets one trial', (_, machine) => ({
  ...both((host) => host.startTrial({ product: 'Atlas', machine })),
  check: (one, other) => expect(other.value.license).toBe(one.value.license),
}));

racing('a mail is taken by one host', async (desk, number) => {
  await sold(desk, number, { email: 'ann@example.com' });
  await desk.send({ number });
  return {
    ...both((host) => host.takeLetters()),
    check: (one, other) => expect([one.value ?? [], other.value ?? []].flat()).toHaveLength(1),
  };
});

racing('a mail that is dismissed stays so when its failure is noted', async (desk, number) => {
  await sold(desk, number, { email: 'ann@example.com' });
  await desk.send({ number });
  const [{ id, queuedAt }] = (await desk.details(number)).mail;
  return {
    stopped: (host) => host.delivered({ id, queuedAt, failure: 'no such user', final: true }),
    meanwhile: (host) => host.dismiss({ mail: id }),
    check: async () => expect((await desk.details(number)).mail).toMatchObject([{ state: 'dropped' }]),
  };
});

const saleTo = (name) =>
  readStripeEvent(
    session({ id: `cs_${name}`, payment_intent: name, customer_details: { email: `${name}@example.com` } }),
  );
const told = (event) => async (host) => host.settleEvent(await host.storeEvent(event));

racing('a shop’s event is signed for by one host', (desk, name) => {
  const before = signatures;
  const event = saleTo(name);
  return {
    stopped: told(event),
    meanwhile: (host) => told(event)(host).then(() => host.settlePending()),
    async check() {
      expect([signatures - before, (await desk.attention()).pending]).toEqual([1, []]);
      expect(await desk.find({ search: `${name}@` })).toHaveLength(1);
    },
  };
});

racing('a refund that overlaps its payment revokes the license, and is matched', (desk, name) => ({
  stopped: told(saleTo(name)),
  meanwhile: told(readStripeEvent(refund(name))),
  async check() {
    expect(await desk.find({ search: `${name}@` })).toMatchObject([{ status: 'revoked' }]);
    expect(await desk.attention()).toMatchObject({ pending: [], unmatched: [] });
  },
}));
