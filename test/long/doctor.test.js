import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { fixture } from '../support/fixtures.js';
import { keyPair } from '../support/keys.js';
import { doctor, serve } from '../support/serve.js';
import { startSmtp } from '../support/smtp.js';

const keys = keyPair('ec');
const other = keyPair('ec');
const PLAN = { product: 'Atlas', days: 365, seats: 1, polar: ['product-1'] };
const CONFIG = {
  vendor: { name: 'Example', support: 'help@example.com' },
  plans: { pro: PLAN },
  mail: { from: 'sales@example.com' },
};
const withPlan = (changes) => ({ plans: { pro: { ...PLAN, ...changes } } });

/** A vendor for whom all is well, as far as can be told without calling anything. */
function ready() {
  const space = workspace(keys);
  space.write('licsign.json', JSON.stringify(CONFIG));
  space.write('other.pem', other.privateKey);
  space.write('junk.db', 'This is no ledger, though it is long enough to be taken for one at first.'.repeat(9));
  space.ok('issue --plan pro');
  space.ok('backup --out first.db');
  const env = {
    LICSIGN_POLAR_SECRET: 'whsec_example',
    LICSIGN_SMTP_URL: 'smtp://127.0.0.1:1',
    LICSIGN_PUBLIC_URL: 'http://127.0.0.1:1',
  };
  return { space, env };
}

test('with all in order it finds nothing, sends no mail and changes nothing', async () => {
  const { space, env } = ready();
  const smtp = await startSmtp();
  env.LICSIGN_SMTP_URL = smtp.url.replace('//', '//vendor:example-password@');
  const service = await serve(space, '', env);
  const ledger = space.bytes('licenses.db');
  const { status, findings, troubles, output } = await doctor(space, `--public-url ${service.url}`, env);
  expect([status, troubles, findings.map((line) => /\w+(?=:)/.exec(line)[0]).join(' ')]).toEqual([
    0,
    [],
    'key ledger plans vendor shops mail address backups',
  ]);
  expect([smtp.logins.length, smtp.mails, space.bytes('licenses.db').equals(ledger)]).toEqual([1, [], true]);
  expect(output).not.toMatch(/example-password|whsec_example/);
});

test.each(
  [
    [{ LICSIGN_KEY: 'gone.pem' }, {}, [/^failure key: Cannot read gone.pem/]],
    [{ LICSIGN_KEY: 'other.pem' }, {}, [/^warning key: .* signed nothing/, /^failure key: .*keys\/public.pem is key/]],
    [{ LICSIGN_KEY: 'other.pem', LICSIGN_TRUST_KEY: keys.publicKey }, {}, []],
    [{ LICSIGN_LEDGER: 'junk.db' }, {}, [/^failure ledger: .*junk.db/, /^warning backups/]],
    [{ LICSIGN_LEDGER: 'gone.db' }, {}, [/^warning ledger: There is none/, /^warning backups/]],
    [
      { LICSIGN_LEDGER: 'gone.db', LICSIGN_EXISTING_LEDGER: '1' },
      {},
      [/^failure ledger: .*restore/, /^warning backups/],
    ],
    [{}, { plans: [] }, [/^failure plans: LICSIGN_CONFIG: plans must be/]],
    [{}, { plans: {} }, [/^failure plans: No plan/, /^failure shops: No plan lists/]],
    [{}, withPlan({ days: undefined, expiry: '2020-01-01' }), [/^failure plans: .*expired/]],
    [{}, { vendor: {} }, [/^warning vendor: .*vendor.name/, /^warning vendor: .*vendor.support/]],
    [{ LICSIGN_POLAR_SECRET: '' }, {}, [/^failure shops: .*\/v1\/shops\/polar.*LICSIGN_POLAR_SECRET/]],
    [{ LICSIGN_POLAR_SECRET: 'polar_oat_1' }, {}, [/^failure shops: .*holds an API key/]],
    [{}, withPlan({ polar: ['REPLACE_ME'] }), [/^failure shops: plans.pro.polar has "REPLACE_ME"/]],
    [{ LICSIGN_PADDLE_SECRET: 'a' }, {}, [/^warning shops: .*licsign_plan/]],
    [{ LICSIGN_PADDLE_SECRET: 'a' }, withPlan({ paddle: ['pro_1'] }), [/^failure shops: .*no price id/]],
    [{ LICSIGN_STRIPE_SECRET: 'a' }, withPlan({ stripe: ['price_1'] }), [/^warning shops: .*LICSIGN_STRIPE_KEY/]],
    [{}, { shops: { allowTestEvents: true } }, [/^warning shops: A test payment/]],
    [{ LICSIGN_SMTP_URL: '' }, {}, [/^failure mail: .*Set LICSIGN_SMTP_URL/]],
    [{ LICSIGN_SMTP_URL: '', LICSIGN_POLAR_SECRET: '' }, withPlan({ polar: [] }), [/^warning mail/]],
    [{ LICSIGN_SMTP_URL: 'mail' }, {}, [/^failure mail: .*must look like/]],
    [{}, { mail: {} }, [/^failure mail: .*mail.from/]],
    [{ LICSIGN_PUBLIC_URL: '' }, {}, [/^warning address: .*LICSIGN_PUBLIC_URL/]],
    [{ LICSIGN_PUBLIC_URL: 'http://licenses.example.com' }, {}, [/^warning address: .*allowHttp/]],
    [{ LICSIGN_PUBLIC_URL: 'https://127.0.0.1:1' }, {}, [/^warning address: .*LICSIGN_TRUST_PROXY/]],
    [{ LICSIGN_BACKUP_TO: 'junk.db/backups' }, {}, [/^warning backups: .*cannot be written/]],
    [{ LICSIGN_ADMIN_TOKEN: 'short' }, {}, [/^failure settings: LICSIGN_ADMIN_TOKEN/]],
  ].map((row, index) => [index + 1, row[2].join(' '), ...row]),
)('case %i finds %s', async (_, __, variables, config, expected) => {
  const { space, env } = ready();
  const LICSIGN_CONFIG = JSON.stringify({ ...CONFIG, ...config });
  const { status, troubles } = await doctor(space, '--offline', { ...env, LICSIGN_CONFIG, ...variables });
  expect(troubles).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  expect(status).toBe(Number(expected.some(({ source }) => source.startsWith('^failure'))));
  expect(existsSync(space.path('gone.db'))).toBe(false);
});

test('it leaves the ledger of an earlier release as it is, since that service may be running', async () => {
  const { space, env } = ready();
  space.write('old.db', fixture('ledger-v3.db'));
  const { status, troubles } = await doctor(space, '--offline --ledger old.db', env);
  expect([status, troubles[0]]).toEqual([0, expect.stringMatching(/^warning ledger: It is from an earlier licsign/)]);
  expect(space.bytes('old.db').equals(fixture('ledger-v3.db'))).toBe(true);
});

test('it tells of a ledger that another program put in WAL mode', async () => {
  const { space, env } = ready();
  // These two bytes of SQLite's header hold the mode.
  space.write('licenses.db', space.bytes('licenses.db').fill(2, 18, 20));
  expect((await doctor(space, '--offline', env)).output).toContain('was in WAL mode');
});

test('it tries the signer, the mail server and the address', async () => {
  const { space, env } = ready();
  const smtp = await startSmtp({ onAuth: (_, __, done) => done(new Error('Wrong password')) });
  const service = await serve(space);
  const { status, troubles, output } = await doctor(space, '', {
    ...env,
    LICSIGN_SIGNER_COMMAND: 'echo not a signature',
    LICSIGN_PUBLIC_KEY: keys.publicKey,
    LICSIGN_SMTP_URL: smtp.url.replace('//', '//vendor:example-password@'),
    LICSIGN_PUBLIC_URL: `${service.url}/wrong`,
  });
  const expected = [/^failure key: .*does not verify/, /^failure mail: .*Wrong password/, /^warning address: .*404/];
  expect([status, troubles]).toEqual([1, expected.map((pattern) => expect.stringMatching(pattern))]);
  expect(output).not.toContain('example-password');
});

test("it gives the last backup's age, and warns once two are overdue", async () => {
  const { space, env } = ready();
  space.write('later.cjs', 'const { now } = Date; Date.now = () => now() + process.env.HOURS * 3_600_000;');
  const after = async (HOURS, flags = '') =>
    (await doctor(space, `--offline ${flags}`, { ...env, HOURS, NODE_OPTIONS: '-r ./later.cjs' })).findings.at(-1);
  expect(await after(13)).toMatch(/^ok backups: The last one is 13 hours old/);
  expect(await after(13, '--backup-to backups')).toMatch(/^warning backups: The last backup is 13 hours old/);
  expect(await after(72)).toMatch(/^warning backups: The last backup is 3 days old/);
});

test('serve logs what doctor finds, and its address once', async () => {
  const space = workspace(keys);
  const env = { LICSIGN_STRIPE_SECRET: 'whsec_example' };
  const service = await serve(space, '', env);
  await service.stop();
  const logged = service
    .logs()
    .map(({ level, topic, msg }) => `${{ 40: 'warning', 50: 'failure' }[level]} ${topic}: ${msg}`);
  expect(logged).toEqual((await doctor(space, '--offline', env)).troubles);
  expect(logged.join('\n')).toMatch(/failure plans[^]*failure mail[^]*warning address/);
  expect((service.stdout + service.stderr).split(service.url)).toHaveLength(2);
});
