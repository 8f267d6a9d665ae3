import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { begin } from '../support/serve.js';
import { startSmtp } from '../support/smtp.js';

const keys = keyPair('ec');
const dayIn = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 7);

function selling(plan, more = {}) {
  const space = workspace(keys);
  space.write('licsign.json', JSON.stringify({ plans: { pro: { product: 'Atlas', ...plan } }, ...more }));
  return space;
}

const IDS = [
  ['stripe', 'price_1'],
  ['stripe', 'plink_1'],
  ['paddle', 'pri_1'],
  ['polar', '8d2f6a52-0000-4000-8000-000000000001'],
  ['lemonsqueezy', '1234'],
];

test.each(IDS)('a payment and a subscription in %s for %s end in a running app', (shop, id) => {
  const once = selling({ days: 400, seats: 2, checkInDays: 30, [shop]: [id] }).ok('rehearse');
  expect(once).toMatch(new RegExp(`buys[^]*/v1/shops/${shop} [^]*until ${dayIn(400)}[^]*(Atlas is running[^]*){2}`));
  const monthly = selling({ seats: 2, [shop]: [id] }).ok('rehearse');
  expect(monthly).toMatch(new RegExp(`subscribes[^]*until ${dayIn(30)}[^]*(Atlas is running[^]*){2}`));
});

test.each([
  [{ days: 9 }],
  [{ days: 9, seats: 1, floatingMinutes: 1 }],
  [{ expiry: 'never', seats: 1, minVersion: '3', maxVersion: '4', updatesUntil: '2099-01-01' }],
  [{ days: 9, seats: 1, product: 'A "`${1}`" \\ </script> \'Ü' }],
])("init's app runs with the plan %j", (plan) => {
  const space = selling(plan);
  space.ok('init --yes');
  expect(space.ok('rehearse')).toMatch(/License (\S+), until[^]*node licensed-app.mjs\nLicense \1 is genuine/);
  expect(readdirSync(space.path('licensed-app-data'))).toContain('license.xml');
});

test('nothing live is touched, and nothing is left behind', async () => {
  const live = { connections: 0 };
  const smtp = await startSmtp({ onConnect: (_, done) => (live.connections++, done()) });
  const space = selling({ days: 9, seats: 1, stripe: ['price_1'] }, { mail: { from: 'sales@example.com' } });
  space.ok('issue --plan pro --email ann@example.com --ledger live.db');
  // It was made to ask only the live service.
  space.write('licensed-app.mjs', 'import fs from "node:fs"; fs.writeFileSync("ran", "Atlas");');
  mkdirSync(space.path('tmp'));
  const [files, ledger] = [readdirSync(space.folder, { recursive: true }), space.bytes('live.db')];
  const { status, stderr } = await begin(space, 'rehearse', {
    TMPDIR: space.path('tmp'),
    LICSIGN_LEDGER: 'live.db',
    LICSIGN_SMTP_URL: smtp.url,
    LICSIGN_STRIPE_SECRET: 'whsec_live',
    LICSIGN_BACKUP_TO: 'backups',
  }).done;
  expect([status, stderr, live.connections, space.bytes('live.db').equals(ledger)]).toEqual([0, '', 0, true]);
  expect(readdirSync(space.folder, { recursive: true })).toEqual(files);
});

test('the key is found behind the link, and mail with neither fails the sale', () => {
  const wording = (text) => selling({ days: 9, seats: 1 }, { mail: { templates: { license: { text } } } });
  expect(wording('See {{link}}').ok('rehearse')).toContain('The sale went through');
  expect(wording('Thanks!').run('rehearse')).toMatchObject({ status: 1, stderr: expect.stringContaining('{{key}}') });
});

test('an app that trusts another key fails the sale', () => {
  const space = selling({ days: 9, seats: 1 });
  space.ok('init --yes');
  space.write('other.pem', keyPair('ec').privateKey);
  const { status, stdout, stderr } = space.run('rehearse --key other.pem');
  expect([status, stdout.includes('went through'), stderr]).toEqual([1, false, 'error: The app did not start.\n']);
});

test.each([
  [{ days: 9, trial: true }, '', /no plan to sell/],
  [{ days: 9, trial: true }, '--plan pro', /a trial or an add-on/],
  [{ days: 9 }, '--plan team', /There is no plan "team"/],
])('the plan %j is refused with `%s`', (plan, flags, cause) => {
  expect(selling(plan).run(`rehearse ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});

test.each(['stripe', 'paddle', 'polar', 'lemonsqueezy'])(
  "--stay serves %s's success page until Ctrl-C",
  async (shop) => {
    const space = selling({ days: 9, seats: 1 });
    const run = begin(space, `rehearse --stay --shop ${shop}`);
    const [, page, dashboard, token] = await run.printed(/Success page: (\S+)\s+Dashboard: (\S+)\s+Its token: (\w+)\n/);
    const [key] = /\b\w{5}(-\w{5}){4}\b/.exec(run.stdout);
    expect(await (await fetch(page)).text()).toContain(key);
    const listed = await fetch(new URL('/v1/admin/licenses', dashboard), {
      headers: { authorization: `Bearer ${token}` },
    });
    expect((await listed.json()).licenses).toMatchObject([{ licensee: 'Rehearsal Buyer', seatsTaken: 1 }]);
    expect([await run.stop('SIGINT'), existsSync(space.path('licenses.db'))]).toEqual([0, false]);
  },
);
