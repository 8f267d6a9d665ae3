import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cli, root } from '../../scripts/project.js';
import { SHOP_GUIDES } from '../../src/cli/starter/shops.ts';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { missing } from '../support/programs.js';

const keys = keyPair('ec');

const filesOf = (space) =>
  Object.fromEntries(
    readdirSync(space.folder, { recursive: true })
      .filter((name) => statSync(space.path(name)).isFile())
      .map((name) => [name, space.read(name)]),
  );

test('init writes a locked key that later commands unlock, and a second run changes nothing', () => {
  const space = workspace();
  const { status, stdout, stderr } = space.run('init --product Atlas --vendor Example --support help@example.com');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/npx licsign rehearse\n$/)]);
  expect(JSON.parse(space.read('licsign.json'))).toMatchObject({
    vendor: { name: 'Example', support: 'help@example.com' },
    plans: { pro: { product: 'Atlas' } },
    mail: { from: '"Example" <help@example.com>' },
  });
  expect(space.read('keys/private.pem')).toContain('ENCRYPTED');
  expect(['.env', 'keys/private.pem'].map((name) => statSync(space.path(name)).mode & 0o777)).toEqual([0o600, 0o600]);
  for (const [secret] of space.read('.env').matchAll(/\w{64}/g)) expect(stdout + stderr).not.toContain(secret);

  const before = filesOf(space);
  space.ok('init --product Other --shop polar --yes');
  expect(filesOf(space)).toEqual(before);
  space.ok('issue --plan pro --number 1 --out 1.xml');
  // That passphrase would ship in the app.
  expect(space.run('encrypt 1.xml').stderr).toContain('A passphrase is needed');
});

test.skipIf(missing('git'))('git sees nothing private after init, a sale and a backup', () => {
  const space = workspace();
  space.execOk('git', 'init --quiet');
  for (const command of ['init --yes', 'rehearse', 'issue --plan pro', 'backup --out backups/a.db']) space.ok(command);
  expect(space.execOk('git', 'ls-files --others --exclude-standard').trim().split('\n')).toEqual([
    '.gitignore',
    'keys/.gitignore',
    'keys/public.pem',
    'licensed-app.mjs',
    'licsign.json',
  ]);
});

test.each(Object.keys(SHOP_GUIDES))('with --shop %s it prints the address, and the events of the manual', (shop) => {
  const space = workspace(keys);
  const printed = space.ok(`init --yes --shop ${shop} --public-url https://licenses.example.com/`);
  expect(printed).toContain(`https://licenses.example.com/v1/shops/${shop}\n`);
  const row = readFileSync(`${root}/docs/shops.md`, 'utf8').split(`| \`/v1/shops/${shop}\` |`)[1].split('\n')[0];
  const events = [...row.matchAll(/`([^`]+)`/g)].map(([, event]) => event);
  expect([events.length > 2, events.filter((event) => !printed.includes(event))]).toEqual([true, []]);
  expect(JSON.parse(space.read('licsign.json')).plans.pro[shop]).toEqual(['REPLACE_ME']);
  expect(space.read('.env')).toContain(`LICSIGN_${shop.toUpperCase()}_SECRET=\n`);
});

test("an app's own .env is neither changed nor read", () => {
  const space = workspace();
  space.write('.env', 'LICSIGN_LEDGER=elsewhere.db\n');
  space.ok('init --yes');
  space.ok('issue --plan pro');
  expect([space.read('.env'), existsSync(space.path('elsewhere.db'))]).toEqual([
    'LICSIGN_LEDGER=elsewhere.db\n',
    false,
  ]);
  expect(space.read('.gitignore')).toContain('/.env.licsign\n');
  expect(space.run('doctor').stdout).toContain('.env sets LICSIGN_LEDGER, but is not read');
});

test('a flag beats the environment, which beats .env, however that was saved', () => {
  const space = workspace(keys);
  const text = '\uFEFF# licsign reads this file\r  \r\nstray words\r\nLICSIGN_LEDGER="file.db" # ours\r\n';
  space.write('.env', Buffer.from(text, 'utf16le'));
  const made = (flags, env) =>
    /new ledger at .*\/(\w+\.db)/.exec(space.run(`issue --days 1 ${flags}`, { env }).stderr)[1];
  const env = { LICSIGN_LEDGER: 'env.db' };
  expect([made(''), made('', env), made('--ledger flag.db', env)]).toEqual(['file.db', 'env.db', 'flag.db']);
});

test('a passphrase of your own is not written down, and a lone public key gets no new partner', () => {
  const space = workspace();
  space.ok('init --yes', { env: { LICSIGN_PASSPHRASE: 'my own words' } });
  expect(space.read('.env')).not.toContain('PASSPHRASE');
  rmSync(space.path('keys/private.pem'));
  space.ok('init --yes');
  expect(existsSync(space.path('keys/private.pem'))).toBe(false);
});

test.each([
  ['init', /Pass --product NAME, or --yes/],
  ['init --yes --support nobody', /vendor.support must be/],
  ['init --yes --public-url example.com', /--public-url must be/],
  ['init --ledger-only --product Atlas', /--product cannot be used with --ledger-only/],
])('`%s` is refused before anything is written', (command, cause) => {
  const space = workspace();
  expect(space.run(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
  expect(filesOf(space)).toEqual({});
});

test.skipIf(missing('script'))('in a terminal it asks, and asks again after a bad answer', () => {
  const space = workspace(keys);
  const input = 'Atlas\n\nnobody\nhelp@example.com\nebay\nLemon Squeezy\n';
  const shown = space.execOk('script', ['-qec', `"${process.execPath}" "${cli}" init`, 'typescript'], { input });
  expect(shown).toMatch(/vendor.support must be[^]*Name one of those shops/);
  expect(JSON.parse(space.read('licsign.json'))).toMatchObject({
    vendor: { name: 'Atlas', support: 'help@example.com' },
    plans: { pro: { lemonsqueezy: ['REPLACE_ME'] } },
  });
});
