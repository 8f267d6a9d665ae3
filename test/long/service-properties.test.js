import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, startService } from '../support/service.js';
import { SECRETS } from '../support/shops.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const config = { limits: { requestsPerMinute: 1e6, wrongKeysPerMinute: 1e6, movesPerMonth: 1e6 } };

test('no sequence of requests and passing time exceeds the seats', async () => {
  const { issue, post, admin, pass } = await startService(acme, { config });
  const rule = fc.constantFrom({ checkInDays: 2 }, { floatingMinutes: 10 }, {});
  const step = fc.record({
    kind: fc.constantFrom(
      'activate',
      'activate',
      'activate',
      'refresh',
      'refresh',
      'deactivate',
      'renew',
      'revoke',
      'undo',
      'pass',
      'pass',
    ),
    machine: fc.constantFrom(...'abcde'),
    seats: fc.integer({ min: 1, max: 3 }),
    time: fc.constantFrom(60_000, 11 * 60_000, 3 * DAY),
    rule,
  });
  let refusedForSeats = 0;
  const property = fc.asyncProperty(rule, fc.array(step, { minLength: 15, maxLength: 30 }), async (first, steps) => {
    const { number, activationKey: key } = await issue({ product: 'Atlas', expiry: 'never', seats: 2, ...first });
    const copies = {};
    for (const { kind, machine, seats, time, rule } of steps) {
      const license = copies[machine] ?? 'none';
      const reply = await {
        activate: () => post('activate', { key, product: 'Atlas', machine }),
        refresh: () => post('refresh', { license }),
        deactivate: () => post('deactivate', { license }),
        renew: () => admin('POST', `/${number}/renew`, { seats, ...rule }),
        revoke: () => admin('POST', `/${number}/revoke`),
        undo: () => admin('POST', `/${number}/revoke`, { undo: true }),
        pass: () => ({ http: 200, ahead: pass(time) }),
      }[kind]();
      const held = await admin('GET', `/${number}`);
      expect([reply.http < 500, held.machines.length <= held.seats]).toEqual([true, true]);
      if (reply.code === 'seats-taken') refusedForSeats++;
      if ((kind !== 'activate' && kind !== 'refresh') || reply.http !== 200) continue;
      // No copy goes out without a seat.
      expect(held.machines).toContain(machine);
      copies[machine] = reply.license;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
  expect(refusedForSeats).toBeGreaterThan(10);
});

test('malformed requests to every route give a 4xx with a code and a message', async () => {
  const { url, issue, authorized, send } = await startService(acme, { config, ...SECRETS });
  const { activationKey: key, license } = await issue({ plan: 'pro', number: '1', seats: 999 });
  const { paths } = await send('GET', '/openapi.json');
  const good = { key, license, product: 'Atlas', machine: 'a', plan: 'pro', days: 1 };
  const odd = [
    null,
    7,
    1e300,
    -1,
    true,
    [],
    [[]],
    {},
    { a: {} },
    '',
    ' ',
    '\0',
    '\uD800',
    '\uFFFF',
    'fp1-0',
    'x'.repeat(5000),
    '9999-12-31',
    { constructor: 1 },
  ];
  const broken = [
    '{',
    '[]',
    'null',
    '"a"',
    '{"__proto__":{"a":1}}',
    Buffer.from([0xff, 0xfe, 0]),
    `{"a":"${'x'.repeat(70_000)}"}`,
  ];
  const faults = [];
  let refusals = 0;
  async function ask(method, path, body, mayPass, type = 'application/json') {
    const response = await fetch(url + path, {
      method,
      body,
      headers: { ...authorized, ...(body !== undefined && { 'content-type': type }) },
    });
    const text = await response.text();
    if (response.ok && mayPass) return;
    refusals++;
    const isRefusal = response.status >= 400 && response.status < 500 && /^\{"code":"[a-z-]+","message":"./.test(text);
    if (!isRefusal)
      faults.push(`${method} ${path} ${String(body).slice(-80)}: ${response.status} ${text.slice(0, 80)}`);
  }

  for (const [pattern, methods] of Object.entries(paths)) {
    const path = pattern.replace(/\{\w+\}/g, '1');
    for (const [name, { requestBody }] of Object.entries(methods)) {
      const method = name.toUpperCase();
      if (pattern.includes('{number}')) {
        for (const part of ['%zz', '%00', '%ED%A0%80', 'x'.repeat(3000)])
          await ask(method, pattern.replace(/\{\w+\}/g, part));
      }
      if (method === 'GET') await ask(method, `${path}?limit=-1&search=%00&search=`, undefined, true);
      if (method !== 'POST') continue;
      for (const body of broken) await ask(method, path, body, !requestBody && !path.includes('shops'));
      await ask(method, path, '{}', false, 'text/xml');
      const fields = Object.keys(requestBody?.content['application/json'].schema.properties ?? {});
      const base = Object.fromEntries(Object.entries(good).filter(([field]) => fields.includes(field)));
      for (const field of fields)
        for (const value of odd) await ask(method, path, JSON.stringify({ ...base, [field]: value }), true);
    }
  }
  expect([faults, refusals > 500]).toEqual([[], true]);
});
