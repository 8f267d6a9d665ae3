import { existsSync, readdirSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../../src/cli/catalog.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { DAMAGE } from '../support/damage.js';
import { SMALLEST } from '../support/keys.js';
import { FORMATS, vendor } from '../support/signing.js';

const acme = await vendor();

describe.each(FORMATS)('%s', (format) => {
  test('the smallest input, in any time zone', () => {
    const space = workspace(acme);
    const { stdout, stderr } = space.run(`sign - --format ${format}`, { input: SMALLEST, env: { TZ: 'Asia/Kolkata' } });
    expect(stderr).toContain('already expired');
    const verify = (at, input, TZ) => {
      const result = space.run(`verify - --json --at ${at}`, { input, env: { TZ } });
      return [result.status, JSON.parse(result.stdout).status];
    };
    for (const TZ of ['Pacific/Kiritimati', 'America/Los_Angeles']) {
      expect(verify('2002-02-02T23:59:59Z', stdout, TZ)).toEqual([0, 'valid']);
      expect(verify('2002-02-03T00:00:00Z', stdout, TZ)).toEqual([1, 'expired']);
    }
    expect(verify('2002-01-01', stdout.replace('19834209', '19834200'))).toEqual([1, 'bad-signature']);
    expect(readdirSync(space.folder)).toEqual(['keys']);
  });

  test('damaged files under odd names are valid', () => {
    const space = workspace(acme);
    const text = space.ok(['issue', '--expiry', 'never', '--licensee', 'Škoda €', '--format', format]);
    const files = DAMAGE.map(([name, damage]) => space.write(`a dir/${name} é$(x)'.xml`, damage(text)));
    expect(jsonLines(space.ok(['verify', ...files, '--json'])).map(({ license }) => license.licensee)).toEqual(
      files.map(() => 'Škoda €'),
    );
  });
});

test('flag values stay the text that was given', () => {
  const space = workspace(acme);
  const flags = [
    '--number',
    '007',
    '--days',
    '30',
    '--max-version',
    '3.10',
    '--licensee="A" & <B>"',
    '--edition=-1e3',
    '--feature',
    'a.b=c=d',
    '--feature',
    '0x10',
    '--field',
    'x=true',
  ];
  const input = space.ok(['issue', ...flags, '--armor', '--no-ledger']);
  expect(input).toMatch(/^-----BEGIN LICENSE-----\n/);
  expect(JSON.parse(space.ok('verify - --app-version 3.10 --json', { input }))).toEqual({
    file: '-',
    valid: true,
    status: 'valid',
    message: expect.any(String),
    license: expect.objectContaining({
      number: '007',
      maxVersion: '3.10',
      licensee: '"A" & <B>"',
      edition: '-1e3',
      features: { 'a.b': 'c=d', '0x10': '' },
      fields: { x: 'true' },
    }),
  });
  expect(existsSync(space.path('licenses.db'))).toBe(false);
});

test.each([
  ['', /Name a command/],
  ['sing', /not a command/],
  ['key', /show, export, passphrase/],
  ['sign', /needs FILE/],
  ['sign absent.xml', /absent.xml: there is no such file/],
  ['sign keys', /it is a folder/],
  ['sign terms.xml --key keys/public.pem', /public key, and the private one is needed/],
  ['sign terms.xml --key terms.xml', /not a private key/],
  ['sign terms.xml --out terms.xml', /already exists.*--force/],
  ['sign terms.xml --passphrase x', /Unknown argument: passphrase/],
  ['verify terms.xml --key keys/private.pem', /private key, and the public one is needed/],
  ['verify terms.xml --at soon', /--at "soon" is not a date/],
  ['verify terms.xml --product=', /--product is empty/],
  ['verify absent.xml', /no such file/],
  ['issue', /no expiry/],
  ['issue --days 1 --days 2', /more than once/],
  ['issue --days 1 --licensee Example Ltd', /"Ltd" was not expected/],
  ['issue --days 1 --field x', /NAME=VALUE/],
  ['issue --days 1 --dry-run', /without --from/],
  ['list', /no ledger/],
])('`licsign %s` names its cause and exits 2', (command, message) => {
  const space = workspace(acme);
  space.write('terms.xml', SMALLEST);
  const { status, stdout, stderr } = space.run(command);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(space.read('terms.xml')).toBe(SMALLEST);
});

test.each(CATALOG.map(({ name }) => name))('%s --help has an example', (name) => {
  expect(workspace().ok(`${name} --help`)).toMatch(new RegExp(`Example:\\s+licsign ${name} \\S`));
});

test('verify takes several keys, and never takes a license operand for one', async () => {
  const space = workspace(acme);
  const other = await vendor('ec');
  space.write('other.pem', other.publicKey);
  space.write('a.xml', await other.issue({ expiry: 'never' }));
  expect(space.run('verify a.xml --key keys/public.pem other.pem').status).toBe(0);
  expect(space.run('verify --key keys/public.pem --key other.pem a.xml').status).toBe(0);
  expect(space.run('verify --key keys/public.pem other.pem a.xml').stdout).toContain('a.xml: unknown-key');
});

test('a huge file is not read whole', () => {
  const space = workspace(acme);
  truncateSync(space.write('huge.xml', ''), 2 ** 36);
  expect(space.run('verify huge.xml')).toMatchObject({ status: 1, stdout: expect.stringContaining('too-large') });
  expect(space.run('sign huge.xml')).toMatchObject({ status: 2, stderr: expect.stringContaining('larger than 1 MiB') });
});

test('inspect marks what is not verified, and prints no control character', async () => {
  const space = workspace(acme);
  const text = await acme.issue({ expiry: '2030-01-11', licensee: 'a\x9B2J\u202E\rb\nStatus: valid' });
  space.write('a.xml', text);
  space.write('forged.xml', text.replace('2030', '2040'));
  const [plain, checked] = ['', ' --key keys/public.pem'].map((key) => space.ok(`inspect a.xml --at 2030-01-01${key}`));
  expect(plain).toMatch(/^UNVERIFIED[^]*Days left +10\n[^]*Key id +[\da-f]{16}\n$/);
  expect(checked).toMatch(/^Signature verified/);
  expect(space.run('inspect forged.xml --key keys/public.pem')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^UNVERIFIED.*\nStatus: bad-signature/),
  });
  const json = space.ok('inspect a.xml --json');
  expect(JSON.parse(json)).toMatchObject({ verified: false, license: { licensee: 'a\x9B2J\u202E\rb\nStatus: valid' } });
  for (const output of [plain, checked, json]) expect(output).not.toMatch(/[\0-\t\v-\x1F\x7F-\x9F\u202E]|b\nStatus/);
});

test('a comma in --feature draws a warning, unless it is within a value', () => {
  const features = '--feature a,b --feature c=1,d=2 --feature formats=pdf,svg';
  const { stderr } = workspace(acme).run(`issue --days 1 --no-ledger ${features}`);
  expect(stderr.match(/(?<=--feature ").*(?=" is one feature)/g)).toEqual(['a,b', 'c=1,d=2']);
});
