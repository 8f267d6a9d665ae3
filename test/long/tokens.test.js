import { createHmac } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { restoreLedger } from '../../src/issuer/index.ts';
import { actingAs, SERVICE } from '../../src/issuer/ledger/actors.ts';
import { putSetting, settingNamed } from '../../src/issuer/ledger/settings.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { storeAt } from '../support/store-suite.js';
import { startService, TOKEN } from '../support/service.js';
import { paddle, session, startShop } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { bearing, routesOf, signIn, visit } from '../support/staff.js';

const acme = await vendor('ec');

const statusAt = async (app, url, token) => (await visit(app, url, { headers: bearing(token) })).status;

test('a token is printed once, opens a running service that had none, and ends with its sign-ins', async () => {
  const { app, space, logs } = await startService(acme, { adminToken: '' });
  const statuses = (token) =>
    Promise.all(['/v1/admin/licenses', '/metrics', '/admin'].map((url) => statusAt(app, url, token)));
  const described = async () => /\/v1\/admin|\/metrics/.test((await visit(app, '/openapi.json')).text);
  const missing = await visit(app, '/nothing');
  const foreign = { form: { token: TOKEN }, headers: { 'sec-fetch-site': 'cross-site' } };
  expect([await visit(app, '/admin'), await visit(app, '/admin/sign-in', foreign)]).toEqual([missing, missing]);
  expect([await statuses(''), await described()]).toEqual([[404, 404, 404], false]);

  const token = space.ok('token add ann').trim();
  expect(token).toMatch(/^licsign_[\w-]{32}$/);
  expect([await statuses(token), await statuses(`${token}x`), await statuses(''), await described()]).toEqual([
    [200, 200, 200],
    [401, 401, 200],
    [401, 401, 200],
    true,
  ]);
  const { cookie } = await signIn(app, token);
  const listed = space.ok('token list --json');
  expect(jsonLines(listed)).toEqual([{ name: 'ann', readOnly: false, createdAt: expect.stringMatching(/Z$/) }]);
  const kept = [await space.stored(), listed, ...logs].join();
  expect([kept.includes('ann'), kept.includes(token.slice(8)), kept.includes(cookie.split('=')[1])]).toEqual([
    true,
    false,
    false,
  ]);

  expect((await visit(app, '/admin/licenses', { cookie })).status).toBe(200);
  space.ok('token remove Ann');
  expect([await statuses(token), (await visit(app, '/admin/licenses', { cookie })).status]).toEqual([
    [404, 404, 404],
    404,
  ]);
});

test('a name that is taken, unknown or misleading is refused with the way out', async () => {
  const { space } = await startService(acme);
  space.ok('token add Zoë --read-only');
  const refusals = ['token add ZOË', ['token', 'add', 'the customer'], 'token remove bob', 'token lst'];
  expect(refusals.map((words) => space.run(words))).toMatchObject(
    ['Remove it first', 'letters, digits', 'licsign token list', 'Did you mean `licsign token list`'].map((advice) => ({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(advice),
    })),
  );
  expect(space.ok('token list')).toMatch(/^NAME.*\nZoë +read-only +\d{4}-.*\n$/);
});

test('a read-only token is refused on every route that is no GET, and no GET shows it a key, link or file', async () => {
  const { app, space, issue, admin, post } = await startService(acme, { publicUrl: 'https://licenses.example' });
  const { activationKey: key } = await issue({ plan: 'pro', number: '1', email: 'ann@example.com' });
  await post('activate', { key, product: 'Atlas', machine: 'pc' });
  const token = space.ok('token add auditor --read-only').trim();
  const { cookie, csrf } = await signIn(app, token);
  const state = async () => ({ ...(await admin('GET', '/1')), now: 0 });
  const before = await state();

  const routes = routesOf(app).filter((route) => /^(\/v1)?\/admin(?!\/sign-)/.test(route));
  const shown = [];
  for (const [path, method] of routes.map((route) => route.split(' '))) {
    const isApi = path.startsWith('/v1');
    const url = isApi ? path.replace(':machine', 'pc').replace(/:\w+/, '1') : `${path}?number=1`;
    const form = isApi || method === 'GET' ? undefined : { csrf, number: '1' };
    const { status, text } = await visit(app, url, { method, cookie, form, headers: bearing(token) });
    if (method === 'GET') shown.push(text);
    else expect([path, status, text]).toEqual([path, 403, expect.stringContaining('can only read')]);
  }
  expect(routes.length - shown.length).toBeGreaterThan(12);
  expect(shown.filter((text) => text.includes('ann@example.com')).length).toBeGreaterThan(3);
  const secret = new RegExp(`${key}|SignatureValue|/license/[\\w-]{32}`);
  expect([shown.filter((text) => secret.test(text)), secret.test(before.license)]).toEqual([[], true]);
  expect(await state()).toEqual(before);
  expect((await visit(app, '/admin/sign-out', { cookie, form: { csrf } })).status).toBe(303);
});

test('a read-only token is shown no checkout’s id, which opens /thanks, and cannot spell one out', async () => {
  const { app, space, deliver, licenses, attention } = await startShop(acme);
  const ids = [`cs_live_${'a1B2'.repeat(14)}`, `txn_${'01j7b'.repeat(5)}0`, `cs_live_${'c3D4'.repeat(14)}`];
  const [stripeId, paddleId, unplanned] = ids;
  const items = [{ price: { id: 'pri_pro' }, quantity: 1 }];
  await deliver(session({ id: stripeId }));
  await deliver(paddle('transaction.completed', { id: paddleId, items, details: { totals: { grand_total: '9' } } }));
  await deliver(session({ id: unplanned, payment_intent: 'pi_2', metadata: {} }));
  await vi.waitFor(async () => expect((await attention()).pending).toEqual([]), 30_000);
  const numbers = (await licenses()).map(({ number }) => number);
  const urls = routesOf(app)
    .filter((route) => /^(\/v1)?\/admin.* GET$/.test(route))
    .map((route) => route.split(' ')[0])
    .flatMap((path) => numbers.map((number) => `${path.replace(':number', number)}?number=${number}`));

  async function seenWith(token) {
    const credentials = { cookie: (await signIn(app, token)).cookie, headers: bearing(token) };
    const textAt = async (url) => (await visit(app, url.replace(/^(\/v1.*)\?number.*/, '$1'), credentials)).text;
    const shown = (await Promise.all(urls.map(textAt))).join();
    const finds = [];
    for (const search of [paddleId.slice(0, 9), paddleId, 'atlas'])
      for (const list of ['/admin/licenses', '/v1/admin/licenses']) {
        const text = await textAt(`${list}?search=${search}`);
        finds.push(numbers.filter((number) => text.includes(number)).length);
      }
    return [ids.filter((id) => shown.includes(id)), finds];
  }
  expect(await seenWith(TOKEN)).toEqual([ids, [1, 1, 1, 1, 2, 2]]);
  expect(await seenWith(space.ok('token add auditor --read-only').trim())).toEqual([[], [0, 0, 1, 1, 2, 2]]);
});

test('a store that may change nothing refuses any change, until it is bound anew', async () => {
  const store = await storeAt(workspace().ledger);
  const looking = actingAs(store, { kind: 'token', name: 'ann', changesNothing: true });
  await actingAs(looking, SERVICE).write(() => putSetting('colour', 'red'));
  await expect(looking.write(() => putSetting('colour', 'blue'))).rejects.toMatchObject({ code: 'read-only' });
  expect(await looking.read(() => settingNamed('colour'))).toBe('red');
});

test('another LICSIGN_ADMIN_TOKEN ends the sign-ins of the old one, even for whoever knows that', async () => {
  const old = await startService(acme);
  const { cookie } = await signIn(old.app, TOKEN);
  const { app } = await startService(acme, { space: old.space, adminToken: `${TOKEN}, and new` });
  const mixed = createHmac('sha256', TOKEN).update(cookie.split('=')[1]).digest('base64url');
  for (const sent of [cookie, `licsign_admin=${mixed}`, `licsign_admin=admin%20${mixed}`])
    expect((await visit(app, '/admin/licenses', { cookie: sent })).status).toBe(401);
  expect((await visit(old.app, '/admin/licenses', { cookie })).status).toBe(200);
});

test('a ledger that is restored after a loss has no token and no sign-in', async () => {
  const { app, space } = await startService(acme);
  const token = space.ok('token add ann').trim();
  const { cookie } = await signIn(app, TOKEN);
  space.ok('backup --out backup.db');
  const elsewhere = workspace(acme);
  await restoreLedger(space.path('backup.db'), elsewhere.ledger);
  const restored = (await startService(acme, { space: elsewhere })).app;
  expect([
    await statusAt(restored, '/metrics', token),
    (await visit(restored, '/admin/licenses', { cookie })).status,
  ]).toEqual([401, 401]);
});

test('signing in leads to the page that was asked for, and never out of the dashboard', async () => {
  const { app } = await startService(acme, { publicUrl: 'https://licenses.example/atlas' });
  const { status, next } = await visit(app, '/admin/license?number=a%2Fb%20%C3%A9&x=1');
  const mistyped = await visit(app, '/admin/sign-in', { form: { token: 'wrong', next } });
  expect([status, mistyped.status, mistyped.next]).toEqual([401, 401, next]);
  const leadsTo = async (given) =>
    (await visit(app, '/admin/sign-in', { form: { token: TOKEN, next: given } })).location;
  expect(await leadsTo(next)).toBe('/atlas/admin/license?number=a%2Fb%20%C3%A9&x=1');
  const outside = ['//other.example', 'https://other.example', '/\\other.example', '@other.example', '.other.example'];
  for (const given of [...outside, '/../x', '/a/../../x', '/%2e%2e/x', '/a\r\nx: y', '/a?é', '?a\nb'])
    expect([given, await leadsTo(given)]).toEqual([given, '/atlas/admin']);
});
