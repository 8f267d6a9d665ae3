import { copyFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openDesk } from '../../src/desk/desk.ts';
import { checkConfig } from '../../src/issuer/config/config.ts';
import { issueLicense, openLedger, renewLicense } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { testOnFile } from '../support/postgres/switch.js';
import { startService, TOKEN } from '../support/service.js';
import { session, startShop, stripe } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { startSmtp } from '../support/smtp.js';
import { bearing, signIn, visit } from '../support/staff.js';

const acme = await vendor('ec');

async function ledgerOf(space) {
  const ledger = await openLedger(space.ledger);
  onTestFinished(() => ledger.promises.close());
  return ledger;
}

async function mailingShop() {
  const smtp = await startSmtp();
  const shop = await startShop(acme, { smtpUrl: smtp.url, config: { mail: { from: 'shop@example.com' } } });
  await shop.deliver(session());
  const number = await vi.waitUntil(async () => (await shop.licenses())[0]?.number, 30_000);
  await vi.waitUntil(async () => (await shop.admin('GET', `/${number}`)).mail[0]?.state === 'sent', 60_000);
  return { ...shop, number, key: (await shop.admin('GET', `/${number}`)).activationKey };
}

test('history says who did what, from what to what, and to whom mail went, alike in the API and the CLI', async () => {
  const { app, url, space, admin, post, number, key } = await mailingShop();
  const token = space.ok('token add bea').trim();
  await post('activate', { key, product: 'Atlas', machine: 'pc', name: 'Studio' });
  const link = new URL(space.ok(`link ${number} --public-url ${url}`)).pathname;
  await visit(app, `${link}/free`, { form: { csrf: (await visit(app, link)).csrf, machine: 'pc' } });
  await admin('POST', `/${number}/renew`, { checkInDays: 7 }, bearing(token));
  space.ok(`renew ${number} --seats 5 --remove checkInDays --remove feature:export`);
  const ledger = await ledgerOf(space);
  await renewLicense(number, { users: [{ name: 'cy', password: 'example' }] }, { ledger, signer: acme.signer });
  await admin('POST', `/${number}/revoke`, { reason: 'Fraud' });
  await admin('POST', `/${number}/notes`, { text: 'Called\n\u001B[2Jtwice' }, bearing(token));

  const history = (await admin('GET', `/${number}/history`)).history.reverse();
  expect(history).toMatchObject([
    { kind: 'issue', by: { kind: 'shop', name: 'Stripe' }, changes: [] },
    { kind: 'mail', mail: { kind: 'license', to: 'ann@example.com', state: 'sent' } },
    { kind: 'activate', by: { kind: 'app' }, machine: 'pc', machineName: 'Studio', changes: [] },
    { kind: 'deactivate', by: { kind: 'customer' }, machineName: 'Studio' },
    { kind: 'renew', by: { kind: 'token', name: 'bea' }, changes: [{ term: 'checkInDays', from: '30', to: '7' }] },
    {
      by: { kind: 'cli' },
      changes: [{ term: 'seats', from: '2', to: '5' }, { term: 'checkInDays', from: '7' }, { term: 'feature:export' }],
    },
    { by: { kind: 'program' }, changes: [{ term: 'user:cy', to: expect.not.stringContaining('pbkdf2') }] },
    { kind: 'revoke', by: { kind: 'token' }, reason: 'Fraud' },
  ]);
  const lines = jsonLines(space.ok(`get ${number} --history --json`));
  expect(lines).toMatchObject(history.filter(({ kind }) => kind !== 'mail'));
  const released = await ledger.promises.history(number);
  expect(lines).toMatchObject(released);
  expect(Object.keys(released[0])).toEqual(['kind', 'at', 'machine', 'reason', 'keyId', 'text']);

  const rows = space.ok(`get ${number} --history`).trim().split('\n').slice(1);
  expect(rows.map((row) => row.replace(lines[0].keyId, '').split(/ {2,}/).slice(1).join(' | '))).toEqual([
    'issue | Stripe',
    'mail | license mail to ann@example.com: sent',
    "activate | the customer's app | pc (Studio)",
    expect.stringMatching(/^deactivate \| the customer \| pc \(Studio\)/),
    'renew | bea | checkInDays 30 -> 7',
    'renew | the command line | seats 2 -> 5, checkInDays removed, was 7, feature:export removed',
    'renew | a program of yours | user:cy added: a new password',
    'revoke | the admin token | Fraud',
    'note | bea | Called\\n\\u001b[2Jtwice',
  ]);
});

test('what is done at the dashboard bears the name of the token that signed in', async () => {
  const { app, space, issue, admin } = await startService(acme);
  await issue({ plan: 'pro', number: '1' });
  await admin('POST', '/1/seats', { machine: 'pc' });
  const { cookie, csrf } = await signIn(app, space.ok('token add bea').trim());
  await visit(app, '/admin/free', { cookie, form: { csrf, number: '1', machine: 'pc' }, headers: bearing(TOKEN) });
  expect((await admin('GET', '/1/history')).history[0]).toMatchObject({ kind: 'deactivate', by: { name: 'bea' } });
});

test('an old version that is taken back is no change, and the next is told against the one in force', async () => {
  const space = workspace(acme);
  const options = { signer: acme.signer, ledger: await ledgerOf(space) };
  onTestFinished(() => vi.useRealTimers());
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2020-01-01') });
  const old = await issueLicense({ number: '1', expiry: '2095-01-01' }, { signer: acme.signer });
  vi.useRealTimers();
  await issueLicense({ number: '1', expiry: '2090-01-01' }, options);
  space.write('old.xml', old.text);
  space.ok('import old.xml');
  await renewLicense('1', { expiry: '2091-01-01' }, options);
  expect(jsonLines(space.ok('get 1 --history --json')).slice(1)).toMatchObject([
    { kind: 'import', superseded: true, changes: [] },
    { kind: 'renew', changes: [{ term: 'expiry', from: '2090-01-01', to: '2091-01-01' }] },
  ]);
});

testOnFile('what an earlier release recorded has its changes, and nobody who did it', () => {
  const space = workspace(acme);
  copyFileSync(new URL('../../fixtures/ledger-v1.db', import.meta.url), space.ledger);
  const lines = jsonLines(space.ok('get 1001 --history --json'));
  const [from, to] = lines.map(({ text }) => /<expiry>(.*)<\/expiry>/.exec(text)[1]);
  expect(lines).toMatchObject([
    { kind: 'issue', by: null, changes: [] },
    { kind: 'renew', by: null, changes: expect.arrayContaining([{ term: 'expiry', from, to }]) },
  ]);
});

test('a note is added once, shown by `get`, and kept from the customer', async () => {
  const { app, url, space, issue, admin } = await startService(acme);
  const { license } = await issue({ plan: 'pro', number: '1' });
  const note = (text, headers) => admin('POST', '/1/notes', { text }, headers);
  await Promise.all([1, 2].map(() => note(' Owes an invoice ', { 'idempotency-key': 'a' })));
  const { notes } = await note('Paid');
  expect(notes).toMatchObject([{ text: 'Paid', by: { kind: 'token' } }, { text: 'Owes an invoice' }]);
  expect([
    await note(' \n'),
    await note('x'.repeat(5001)),
    await admin('POST', '/2/notes', { text: 'x' }),
  ]).toMatchObject([
    { http: 400, message: expect.stringContaining('empty') },
    { http: 400, message: expect.stringContaining('5000') },
    { http: 404 },
  ]);
  expect(JSON.parse(space.ok('get 1 --json')).notes).toEqual(notes.toReversed());
  expect(space.run('get 1')).toMatchObject({
    stdout: license,
    stderr: expect.stringMatching(/^Note by the admin token, .*: Owes an invoice\nNote by .*: Paid\n$/),
  });
  const page = await visit(app, new URL(space.ok(`link 1 --public-url ${url}`)).pathname);
  expect([page.status, page.text.includes('Owes')]).toEqual([200, false]);
});

test('erasing from the desk leaves no byte of a note, a name, an address or a machine', async () => {
  const { app, space, admin, post, issue, number, key } = await mailingShop();
  await issue({ plan: 'pro', number: 'other' });
  await admin('POST', '/other/notes', { text: 'This one stays' });
  for (const [machine, name] of [
    ['pc-freed', 'Attic Laptop'],
    ['pc-held', 'Garden Tower'],
  ])
    await post('activate', { key, product: 'Atlas', machine, name });
  await admin('DELETE', `/${number}/seats/pc-freed`);
  await admin('POST', `/${number}/notes`, { text: 'Lives on Quince Lane' }, { 'idempotency-key': 'a' });
  await admin('POST', `/${number}/renew`, { email: 'moved@example.org', licensee: 'Annika Sample' });
  // A search makes the ledger's own copies of names.
  await visit(app, '/admin/licenses?search=annika', await signIn(app, TOKEN));
  const personal = [
    'ann@example',
    'ann example',
    'moved@',
    'annika',
    'quince',
    'attic',
    'garden',
    'pc-freed',
    'pc-held',
    key,
  ];
  const found = async () => {
    const stored = String(await space.stored()).toLowerCase();
    return [...personal, 'this one stays'].filter((text) => stored.includes(text.toLowerCase()));
  };
  expect(await found()).toEqual([...personal, 'this one stays']);

  const desk = await openDesk(
    { ledger: space.ledger, config: checkConfig({}), trustKeys: [] },
    { signer: acme.signer },
  );
  onTestFinished(() => desk.close());
  expect([await desk.forget(number), await desk.forget(number)]).toEqual([true, false]);
  expect(await found()).toEqual(['this one stays']);
  await expect(desk.addNote({ number, text: 'Annika again' })).rejects.toMatchObject({ code: 'forgotten' });
  const { notes, history } = await desk.story(number);
  expect([notes, history[0].kind, history.at(-1).by.name]).toEqual([[], 'forget', 'Stripe']);
});

test('a license that staff give an unknown payment bears their name, and erasing it leaves nothing of the buyer', async () => {
  const { app, space, deliver, attention, licenses, admin } = await startShop(acme);
  const buyer = { customer_email: 'dora@example.com', customer_name: 'Dora Sample' };
  await deliver(
    stripe('invoice.paid', {
      id: 'in_1',
      ...buyer,
      amount_paid: 900,
      currency: 'usd',
      lines: { data: [{ amount: 900 }] },
    }),
  );
  await vi.waitFor(async () => expect((await attention()).pending).toEqual([]), 30_000);
  const { cookie, csrf } = await signIn(app, space.ok('token add bea').trim());
  await visit(app, '/admin/issue', {
    cookie,
    form: { csrf, purchase: 'in_1', plan: 'pro', email: 'dora@example.org' },
  });
  const [{ number, licensee }] = await licenses();
  const { history } = await admin('GET', `/${number}/history`);
  expect([licensee, history.at(-1)]).toMatchObject(['Dora Sample', { kind: 'issue', by: { name: 'bea' } }]);
  space.ok(`forget ${number}`);
  expect(String(await space.stored()).match(/dora[@ ]/gi)).toBe(null);
});
