// Refusals and mail name the vendor and the next step, and a corrected email leaves the old address nothing.
import { createLicenseClient } from 'licsign/client';
import { expect, onTestFinished, test } from 'vitest';
import { forEndUser } from '../../src/service/errors.ts';
import { VENDOR } from '../support/brand.js';
import { PLANS, startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const CONTACT = 'Example Software at help@example.com';

test('each refusal of an app keeps its code and status, and says whom to ask', async () => {
  const plans = { ...PLANS, pro: { ...PLANS.pro, buyUrl: 'https://example.com/buy' } };
  const { post, issue, admin } = await startService(acme, { config: { vendor: VENDOR, plans } });
  const keyOf = async (terms) => (await issue({ plan: 'team', ...terms })).activationKey;
  const activate = (key, machine = 'a', product = 'Atlas') => post('activate', { key, product, machine });
  const key = await keyOf({ number: '1' });
  const { license } = await activate(key);
  const refusals = [
    await activate(await keyOf({ plan: 'pro', expiry: '2020-01-01' })),
    await activate(key, 'b'),
    await activate(key, 'a', 'Globe'),
    await activate('no such key'),
    await post('refresh', { license: 'not a license' }),
    await post('trials', { product: 'Globe', machine: 'a' }),
    await post('activate', {}),
    await admin('POST', '/1/revoke').then(() => post('refresh', { license })),
  ];
  expect(refusals.map(({ http, code }) => `${http} ${code}`)).toEqual([
    '403 expired',
    '409 seats-taken',
    '403 wrong-product',
    '404 unknown-key',
    '400 bad-license',
    '404 no-trial',
    '400 invalid-request',
    '403 revoked',
  ]);
  expect(refusals.filter(({ message }) => !message.includes(CONTACT))).toEqual([]);
  expect([refusals[0].message, refusals.at(-1).notice]).toEqual([
    `This license expired on 2020-01-01 (UTC). Buy a new one at https://example.com/buy and enter its key, or ask ${CONTACT}.`,
    expect.stringContaining('revoked'),
  ]);
  expect((await admin('GET', '/none')).message).not.toContain(CONTACT);
});

test('an app that is running shows the vendor’s way out', async () => {
  const { url, space, issue, admin } = await startService(acme, { config: { vendor: VENDOR } });
  for (const [status, change, terms] of [
    ['expired', 'renew', { expiry: '2020-01-01' }],
    ['revoked', 'revoke', {}],
  ]) {
    const path = space.path(status, 'license.xml');
    const client = createLicenseClient({ url, publicKey: acme.publicKey, product: 'Atlas', machine: 'a', path });
    onTestFinished(() => client.close());
    const { number, activationKey } = await issue({ plan: 'pro' });
    await client.activate(activationKey);
    await admin('POST', `/${number}/${change}`, terms);
    await client.refresh();
    expect(await client.refresh()).toMatchObject({ status, message: expect.stringContaining(CONTACT) });
  }
});

test('a refusal stays within what apps show, and takes a name as it is', () => {
  const support = `https://example.com/${'a'.repeat(500)}`;
  expect(forEndUser({ code: 'revoked' }, { name: '$& Co', support }).message).toBe(
    'This license was revoked. Ask $& Co.',
  );
  expect(forEndUser({ code: 'revoked' }, {}).message).toBe('This license was revoked. Ask the vendor.');
});

async function mistyped() {
  const service = await startService(acme);
  const { space, url, issue } = service;
  const linkTo = (number) => space.ok(`link ${number} --public-url ${url}`).trim();
  for (const number of ['1', '2']) await issue({ plan: 'pro', number, email: 'anne@example.com' });
  const links = [linkTo('1'), linkTo('2')];
  return { ...service, statuses: () => Promise.all(links.map(async (link) => (await fetch(link)).status)) };
}

test('the API ends the links of a corrected email, and advises a new key until there is one', async () => {
  const { admin, statuses } = await mistyped();
  expect(await admin('POST', '/1/renew', { days: 1, email: 'Anne@example.com' })).not.toHaveProperty('advice');
  expect(await statuses()).toEqual([200, 200]);
  expect(await admin('POST', '/1/renew', { email: 'ann@example.com' })).toMatchObject({
    formerEmail: 'Anne@example.com',
    advice: expect.stringContaining('/activation-key'),
  });
  expect(await statuses()).toEqual([403, 200]);
  expect(await admin('POST', '/1/renew', { days: 1 })).toHaveProperty('formerEmail');
  expect(await admin('POST', '/1/activation-key', { replace: true })).not.toHaveProperty('formerEmail');
  expect(await admin('POST', '/1/renew', { email: 'bob@example.com' })).toHaveProperty(
    'formerEmail',
    'ann@example.com',
  );
});

test.each([
  'renew 1 --email ann@example.com --out 1.xml',
  'renew 1 --remove email --out 1.xml',
  'renew --from corrections.csv --out files',
])('licsign %s ends the links, and offers a new key', async (command) => {
  const { space, statuses } = await mistyped();
  space.write('corrections.csv', 'number,email\n1,ann@example.com\n');
  expect(space.run(command)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/"anne@example.com".*--replace/),
  });
  expect(await statuses()).toEqual([403, 200]);
});

test('a made-up fingerprint takes no seat, and an app’s own id does', async () => {
  const { issue, admin, space, url } = await startService(acme);
  const { activationKey } = await issue({ plan: 'pro', number: '1', seats: 9 });
  const link = space.ok(`link 1 --public-url ${url}`).trim();
  const [, csrf] = /name="csrf" value="([^"]+)/.exec(await (await fetch(link)).text());
  const add = async (form, route = 'add') =>
    (await fetch(`${link}/${route}`, { method: 'POST', body: new URLSearchParams({ csrf, ...form }) })).status;
  for (const machine of ['my laptop', 'laptop', 'ann@example.com', activationKey, ''])
    expect(await add({ machine }), machine).toBe(400);
  expect(await add({ machine: 'my laptop' }, 'activate')).toBe(400);
  const generated = ['0b5c7e1a-3f42-4d6e-9a10-5c2e8f7d4b91', '02:00:5E:10:00:01'];
  for (const machine of generated) expect(await add({ machine })).toBe(200);
  expect([await add({ machine: 'till 4', ownId: 'on' }), await add({ machine: 'till 4' })]).toEqual([200, 200]);
  expect((await admin('GET', '/1')).machines).toEqual([...generated, 'till 4'].sort());
});

test('whoever asks too often for one address’s link is told that, and not of their network', async () => {
  const { app } = await startService(acme);
  const ask = (remoteAddress) =>
    app.inject({ method: 'POST', url: '/lost', remoteAddress, payload: { email: 'ann@example.com' } });
  for (const host of [1, 2, 3]) expect((await ask(`127.0.0.${host}`)).statusCode).toBe(200);
  expect(await ask('127.0.0.4')).toMatchObject({ statusCode: 429, body: expect.stringContaining('that address') });
});

test('an address that is not there gives a browser a page, and a program JSON', async () => {
  const { app } = await startService(acme, { config: { vendor: VENDOR } });
  const page = await app.inject({ url: '/licence', headers: { accept: 'text/html' } });
  expect(page).toMatchObject({
    statusCode: 404,
    body: expect.stringContaining('mailto:help@example.com'),
    headers: { 'referrer-policy': 'no-referrer', 'content-security-policy': expect.stringContaining('style-src') },
  });
  expect((await app.inject('/licence')).json().code).toBe('not-found');
});
