import { expect, test } from 'vitest';
import { testOnFile } from '../support/postgres/switch.js';
import { startService, TOKEN } from '../support/service.js';
import { vendor } from '../support/signing.js';
import { otherProcess } from '../support/sqlite.js';

const acme = await vendor('ec');

test('admin routes need the token, and are not there without one', async () => {
  const [guarded, open] = [await startService(acme), await startService(acme, { adminToken: '' })];
  const statuses = async ({ url }, token) =>
    Promise.all(
      ['/v1/admin/licenses', '/metrics', '/healthz'].map(
        async (path) => (await fetch(url + path, { headers: { authorization: `Bearer ${token}` } })).status,
      ),
    );
  expect([await statuses(guarded, TOKEN), await statuses(guarded, `${TOKEN}x`), await statuses(open, '')]).toEqual([
    [200, 200, 200],
    [401, 401, 200],
    [404, 404, 200],
  ]);
  await expect(startService(acme, { adminToken: 'short' })).rejects.toThrow('32 characters');
});

test('an Idempotency-Key makes issuing and renewing happen once, even at the same moment', async () => {
  const { admin } = await startService(acme);
  const thrice = (path, body, key) =>
    Promise.all([1, 2, 3].map(() => admin('POST', path, body, { 'idempotency-key': key })));
  const [first, ...others] = await thrice('', { product: 'Atlas', expiry: '2090-01-01' }, 'a');
  expect(others).toEqual([first, first]);
  const renewals = await thrice(`/${first.number}/renew`, { days: 1 }, 'b');
  expect(renewals.map(({ expiry }) => expiry)).toEqual(['2090-01-02', '2090-01-02', '2090-01-02']);
  expect((await admin('POST', '', { plan: 'pro' }, { 'idempotency-key': 'a' })).code).toBe('conflict');
  expect((await admin('GET', '')).licenses).toHaveLength(1);
});

test('licenses are found by text, key and page, under any number', async () => {
  const { admin, issue } = await startService(acme);
  const odd = await issue({ plan: 'pro', number: 'a/b ?#é', email: 'ann@example.com', seats: 9 });
  for (const number of ['b', 'c']) await issue({ plan: 'pro', number, email: null });
  const numbers = async (query) => (await admin('GET', `?${query}`)).licenses.map(({ number }) => number);
  expect([await numbers('search=ANN@'), await numbers(`search=${odd.activationKey.toLowerCase()}`)]).toEqual([
    [odd.number],
    [odd.number],
  ]);
  expect([(await admin('GET', '?limit=2')).next, await numbers('after=b')]).toEqual(['b', ['c']]);
  expect(await admin('GET', `/${encodeURIComponent(odd.number)}`)).toMatchObject({
    seats: 9,
    checkInDays: 30,
    license: odd.license,
  });
});

test.each([
  [{ plan: 'gold' }, /no plan "gold".*pro, team/],
  [{ plan: 'pro', seets: 2 }, /"seets"/],
  [{ days: 1, checkInDays: 2 }, /with seats/],
  [{ expiry: '03/04/2030' }, /3 April/],
])('issuing %j names its fault', async (terms, message) => {
  expect(await (await startService(acme)).issue(terms)).toEqual({
    http: 400,
    code: 'invalid-request',
    message: expect.stringMatching(message),
  });
});

testOnFile('a locked ledger gives busy, stalls nothing else, and changes nothing', async () => {
  const { url, issue, admin, space } = await startService(acme);
  const release = await otherProcess(space.path('licenses.db'), 'BEGIN IMMEDIATE');
  const order = [];
  const noted = (name, promise) => promise.then((reply) => (order.push(name), reply));
  const [issued] = await Promise.all([
    noted('issue', issue({ plan: 'pro' })),
    noted('list', admin('GET', '')),
    noted('health', fetch(`${url}/healthz`)),
  ]);
  expect([issued.http, issued.code, order.at(-1)]).toEqual([503, 'busy', 'issue']);
  await release();
  expect((await admin('GET', '')).licenses).toEqual([]);
});

test('logs hold no key, token, license or email', async () => {
  const { post, issue, admin, logs, url } = await startService(acme);
  const { activationKey: key } = await issue({ plan: 'pro', email: 'ann@example.com' });
  const { license } = await post('activate', { key, product: 'Atlas', machine: 'a' });
  await Promise.all([
    post('refresh', { license: license.slice(9) }),
    admin('GET', '?search=ann@example.com'),
    fetch(`${url}/${key}`),
    fetch(`${url}/%zz/${key}`),
  ]);
  expect(logs.join()).toContain('/v1/activate');
  for (const secret of [key, TOKEN, '<lic', 'ann@']) expect(logs.join()).not.toContain(secret);
});

test('behind a proxy, only the address that it adds counts', async () => {
  const { post } = await startService(acme, { trustProxy: true, config: { limits: { requestsPerMinute: 1 } } });
  const statuses = [];
  for (const chain of ['192.0.2.1', '192.0.2.2', '192.0.2.9, 192.0.2.1'])
    statuses.push((await post('refresh', {}, { 'x-forwarded-for': chain })).http);
  expect(statuses).toEqual([400, 400, 429]);
});
