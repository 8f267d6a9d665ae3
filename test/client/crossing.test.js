// Requests that cross, and licenses at the edge of what the service takes.
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createLicenseClient } from '../../src/client/index.ts';
import { checkLicense } from '../../src/verifier/node/index.ts';
import { useApp } from '../support/app.js';
import { DAY, startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const app = useApp(acme, 'Atlas');

function clientOf({ url }, options) {
  const client = createLicenseClient({ ...app.options, machine: 'a', url, ...options });
  onTestFinished(() => client.close());
  return client;
}

async function activated(terms, options) {
  vi.useRealTimers();
  const service = await startService(acme);
  const { activationKey: key } = await service.issue({ number: '1', ...terms });
  const client = clientOf(service, options);
  expect((await client.activate(key)).status).toBe('valid');
  return { ...service, key, client };
}

test('a refresh that check began does not bring back a license after deactivate', async () => {
  const service = await activated({ plan: 'pro' });
  service.client.close();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11 * DAY });
  const late = [];
  // The service gets the refresh first, and its answer is slow.
  const slowRefresh = async (url, request) => {
    if (!url.endsWith('refresh')) return sleep(300).then(() => fetch(url, request));
    late.push(fetch(url, request).then((response) => sleep(1000, response)));
    return late.at(-1);
  };
  const client = clientOf(service, { fetch: slowRefresh });
  await client.check();
  expect((await client.deactivate()).status).toBe('deactivated');
  await Promise.all(late);
  await client.refresh();
  expect([late.length, (await checkLicense({ ...app.options, machine: 'a' })).status]).toEqual([1, 'not-found']);
});

test('a machine name that the service would refuse does not stop an activation', async () => {
  const { admin } = await activated({ plan: 'pro' }, { machineName: `a\0${'😀'.repeat(60)}b${'😀'.repeat(60)}` });
  const [{ name }] = (await admin('GET', '/1/seats')).seats;
  expect(name).toMatch(/^a (😀)+b(😀)+$/u);
});

test('refreshes of a renewal that has not started do not pile up files', async () => {
  const { client, admin } = await activated({ product: 'Atlas', expiry: '2089-12-31' });
  await admin('POST', '/1/renew', { start: '2090-01-01', expiry: '2090-12-31', edition: 'Pro' });
  const counts = [];
  for (let round = 0; round < 5; round++) {
    expect((await client.refresh()).status).toBe('valid');
    counts.push(readdirSync(app.space.folder, { recursive: true }).length);
  }
  expect(counts).toEqual(Array(5).fill(counts[0]));
});

test('a lease with 2,000 named users can check in', async () => {
  const { space, post } = await startService(acme);
  const names = Array.from({ length: 2000 }, (_, index) => `employee-${index}@example.com`);
  space.write('users.csv', ['name', ...names].join('\n'));
  space.ok('issue --number 1 --product Atlas --expiry never --seats 1 --check-in-days 7 --users users.csv');
  const license = space.ok('activate 1 --machine a');
  expect((await post('refresh', { license })).code).toBeUndefined();
});

test('releasing a seat that was borrowed leaves it taken', async () => {
  const { client, admin, key } = await activated({ product: 'Atlas', days: 99, seats: 1, floatingMinutes: 10 });
  await admin('POST', '/1/seats', { machine: 'a', leaseDays: 14 });
  await client.refresh();
  await (await client.holdSeat(key)).release();
  expect((await admin('GET', '/1/seats')).seats).toHaveLength(1);
});

test('a portal’s JSON is no deactivation', async () => {
  const portal = (url, init) => (url.endsWith('deactivate') ? Response.json({ login: true }) : fetch(url, init));
  const { client } = await activated({ plan: 'pro' }, { fetch: async (...given) => portal(...given) });
  expect([(await client.deactivate()).status, (await client.check()).status]).toEqual(['unreachable', 'valid']);
});
