// A vendor's records outlive crashes, restores and slips.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readlinkSync, rmSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cli } from '../../scripts/project.js';
import { forgetLicense, issueLicense, openLedger, renewLicense, activateLicense } from '../../src/issuer/index.ts';
import { run } from '../../src/issuer/ledger/steps.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';
import { HALF_WRITTEN, otherProcess } from '../support/sqlite.js';

const acme = await vendor('ec');
const numbersIn = (space, ledger = 'licenses.db') =>
  jsonLines(space.ok(['list', '--json', '--ledger', ledger])).map(({ number }) => number);
const keptIn = (space, folder = '.') =>
  readdirSync(space.path(folder))
    .filter((name) => name.includes('.replaced-'))
    .sort();

async function desk(...numbers) {
  const space = workspace(acme);
  const ledger = await openLedger(space.path('licenses.db'));
  onTestFinished(() => ledger.close());
  const options = { signer: acme.signer, ledger };
  const issue = (number, terms) => issueLicense({ number, expiry: 'never', ...terms }, options);
  for (const number of numbers) await issue(number);
  return { space, ledger, options, issue };
}

describe('backup and restore', () => {
  test('--force keeps an earlier backup that has records which the ledger lacks', () => {
    const space = workspace(acme);
    const command = 'backup --out monday.db --force';
    space.write('monday.db', 'not a ledger');
    for (const number of [1, 2]) {
      space.ok(`issue --number ${number} --product Atlas --days 1`);
      space.ok(`activation-key ${number}`);
      space.ok(command);
    }
    space.ok('forget 1');
    space.ok(command);
    expect(keptIn(space)).toEqual([]);
    rmSync(space.path('licenses.db'));
    space.ok('issue --number 3 --days 1');
    expect(space.run(command)).toMatchObject({ status: 0, stderr: expect.stringContaining('lacks, of: 1, 2.') });
    expect([numbersIn(space, keptIn(space)[0]), numbersIn(space, 'monday.db')]).toEqual([['1', '2'], ['3']]);
  });

  test.each([
    ['the only record of an activation key', (space) => space.ok('activation-key 1 --ledger copy.db')],
    ['damage', (space) => truncateSync(space.path('copy.db'), space.bytes('copy.db').length - 4096)],
  ])('--force keeps an earlier backup that has %s', async (_, change) => {
    const { space, ledger, issue } = await desk();
    await issue('1', { product: 'Atlas' });
    // As 0.2.0 left a license whose key nobody had asked for.
    await storeOf(ledger).write(() => run('UPDATE licenses SET activation_key = NULL'));
    space.ok('backup --out copy.db');
    change(space);
    const before = space.bytes('copy.db');
    expect(space.run('backup --out copy.db --force')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('kept as'),
    });
    expect(keptIn(space).map((name) => space.bytes(name).equals(before))).toEqual([true]);
  });

  test('a ledger behind a symbolic link is made and restored where the link leads', () => {
    const space = workspace(acme);
    mkdirSync(space.path('data'));
    symlinkSync('data/real.db', space.path('licenses.db'));
    space.ok('issue --number 1 --days 1');
    expect(statSync(space.path('data/real.db')).mode & 0o777).toBe(0o600);
    space.ok('backup --out copy.db');
    for (const lose of [() => rmSync(space.path('data/real.db')), () => space.write('data/real.db', 'damaged')]) {
      lose();
      space.ok('restore copy.db');
      expect([readlinkSync(space.path('licenses.db')), numbersIn(space, 'data/real.db')]).toEqual([
        'data/real.db',
        ['1'],
      ]);
    }
    expect(keptIn(space, 'data').map((name) => space.read(`data/${name}`))).toEqual(['damaged']);
  });

  test('a new ledger and its backup are for their owner alone', async () => {
    const { space } = await desk('1');
    space.ok('backup --out copy.db');
    for (const name of ['licenses.db', 'copy.db']) expect(statSync(space.path(name)).mode & 0o777).toBe(0o600);
  });

  test('restore keeps what it replaces, names what is lost, and an open ledger sees it', async () => {
    const { space, ledger, issue } = await desk('1', '2');
    space.ok('backup --out copy.db');
    await issue('3');
    ledger.revoke('1');
    expect(space.run('restore copy.db')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('later changes to: 1, 3.'),
    });
    expect([ledger.has('3'), ledger.revokedNumbers()]).toEqual([false, []]);
    await issue('4');
    expect([numbersIn(space), numbersIn(space, keptIn(space)[0])]).toEqual([
      ['1', '2', '4'],
      ['1', '2', '3'],
    ]);
  });

  test.each([
    ['is there', () => {}],
    ['is gone', (space) => rmSync(space.path('licenses.db'))],
    ['is empty', (space) => space.write('licenses.db', '')],
    ['is overwritten', (space) => space.write('licenses.db', 'x'.repeat(9000))],
  ])('a killed writer’s journal corrupts nothing when the ledger %s', async (_, harm) => {
    const { space, ledger, issue } = await desk('1');
    space.ok('backup --out copy.db');
    await issue('2');
    ledger.close();
    await (
      await otherProcess(space.path('licenses.db'), HALF_WRITTEN)
    )();
    expect(existsSync(space.path('licenses.db-journal'))).toBe(true);
    harm(space);
    space.ok('restore copy.db');
    expect(numbersIn(space)).toEqual(['1']);
    space.ok('backup --out checked.db');
  });

  test('a backup after a crash holds what was committed', async () => {
    const { space } = await desk('1');
    await (
      await otherProcess(space.path('licenses.db'), HALF_WRITTEN)
    )();
    space.ok('backup --out copy.db');
    expect(numbersIn(space, 'copy.db')).toEqual(['1']);
  });

  test.each([
    ['empty', () => ''],
    ['text', () => 'not a ledger'],
    ['cut short', (bytes) => bytes.subarray(0, 9000)],
    ['zeroed in part', (bytes) => bytes.fill(0, 8192, 12288)],
  ])('a backup that is %s changes nothing', async (_, harm) => {
    const { space } = await desk('1');
    const before = space.bytes('licenses.db');
    space.write('copy.db', harm(Buffer.from(before)));
    expect(space.run('restore copy.db')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('copy.db is damaged'),
    });
    expect([space.bytes('licenses.db'), readdirSync(space.folder)]).toEqual([
      before,
      ['copy.db', 'keys', 'licenses.db'],
    ]);
  });

  test('backup replaces only an earlier backup, and only with --force', async () => {
    const { space } = await desk('1');
    const commands = ['copy.db', 'copy.db', 'copy.db --force', './licenses.db --force', 'keys/private.pem --force'];
    expect(commands.map((words) => space.run(`backup --out ${words}`).status)).toEqual([0, 2, 0, 2, 2]);
  });
});

describe('revocation lists', () => {
  test('a list that drops numbers names them, and the old one is kept', async () => {
    const { space, ledger } = await desk('1', '2');
    space.ok('backup --out copy.db');
    for (const number of ['1', '2']) ledger.revoke(number);
    space.ok('revocations --out list.xml');
    space.ok('restore copy.db');
    expect(space.run('revocations --out list.xml --force').stderr).toMatch(/drops 1, 2,[^]*no undo for 1, 2/);
    const kept = keptIn(space).find((name) => name.endsWith('.xml'));
    expect(JSON.parse(space.ok(`inspect ${kept} --json --key keys/public.pem`))).toMatchObject({
      verified: true,
      numbers: ['1', '2'],
    });
    expect(space.ok(`inspect ${kept}`)).toMatch(/^UNVERIFIED[^]*Revoked +2\n$/);
    expect(space.run('inspect - --key keys/public.pem', { input: space.read(kept).replace('>2<', '>3<') }).status).toBe(
      1,
    );
  });

  test('a zero-byte ledger gives no list', () => {
    const space = workspace(acme);
    space.write('licenses.db', '');
    expect(space.run('revocations')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('empty file'),
    });
    expect(space.read('licenses.db')).toBe('');
  });

  test('--force revokes an unknown number, which stays revoked when its license comes back', async () => {
    const { space, ledger, issue } = await desk();
    expect(space.run('revoke 9')).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
    for (const words of ['9 --force', '8 --force', '8 --undo']) space.ok(`revoke ${words}`);
    expect(ledger.revokedNumbers()).toEqual(['9']);
    await issue('9');
    expect(ledger.get('9').revoked).not.toBeNull();
  });
});

test('forget leaves no byte of the person, and keeps the number, dates and revocation', async () => {
  const { space, ledger, options, issue } = await desk('1');
  const person = {
    email: 'Ann.Old@example.com',
    licensee: 'Ann Example',
    users: ['ann-user'],
    fields: { note: `${'x'.repeat(9000)}ann-note` },
    features: { domain: 'ann.test' },
  };
  await issue('2', { ...person, expiry: '2030-01-01', seats: 2 });
  await activateLicense('2', 'ann-laptop', options);
  for (let other = 3; other < 60; other++) await issue(String(other));
  await renewLicense('2', { email: 'ann.new@example.com', expiry: '2031-01-01' }, options);
  await issue('99', { email: 'bob@example.com' });
  ledger.revoke('2', 'ann asked');
  space.ok('forget 2');
  expect(space.bytes('licenses.db').toString('latin1')).not.toMatch(
    /ann[ .-](old|new|example|user|note|test|laptop|asked)/i,
  );
  expect(ledger.get('2')).toMatchObject({
    forgotten: true,
    license: { expiry: '2031-01-01' },
    revoked: { reason: null },
    machines: [],
  });
  expect(ledger.history('2').map(({ kind }) => kind)).toEqual(['issue', 'activate', 'renew', 'revoke', 'forget']);
  expect([ledger.revokedNumbers(), ledger.get('99').license.email]).toEqual([['2'], 'bob@example.com']);
  expect(await forgetLicense('2', options)).toBe(false);

  ledger.unrevoke('2');
  for (const command of ['get 2', 'renew 2 --days 1', 'activate 2 --machine a', 'issue --number 2 --days 1']) {
    expect(space.run(command)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('forgotten') });
  }
  space.ok('reissue --out out');
  expect([existsSync(space.path('out/1.xml')), existsSync(space.path('out/2.xml'))]).toEqual([true, false]);
});

test('sign --ledger records, and later versions keep the hand-written XML', async () => {
  const { space, ledger, options } = await desk();
  const own =
    '<v:limits unit="GB"><v:disk>5</v:disk></v:limits><tag>a</tag><tag>b</tag><site kind="x">c</site><plain>d</plain>';
  const typed = `<r xmlns:v="urn:v"><lic><number>7</number><expiry>2099-01-01</expiry><seats>1</seats>${own}</lic></r>`;
  space.ok('sign -', { input: typed });
  expect(ledger.has('7')).toBe(false);
  for (let run = 0; run < 2; run++) space.ok('sign - --ledger licenses.db', { input: typed });
  expect(ledger.history('7')).toHaveLength(1);
  expect(space.run('sign - --ledger licenses.db', { input: typed.replace('2099', '2098') }).stderr).toContain(
    'other terms',
  );
  await renewLicense('7', { days: 1 }, options);
  const { license } = await activateLicense('7', 'a', options);
  expect(license.fields).toEqual({ site: 'c', plain: 'd' });
  expect(license.xml.replace(/>\s+</g, '><')).toContain(
    '<v:limits xmlns:v="urn:v" unit="GB"><v:disk>5</v:disk></v:limits><tag>a</tag><tag>b</tag><site kind="x">c</site>',
  );
});

test('--force keeps the private key that it replaces', () => {
  const space = workspace(acme);
  const { stderr } = space.run('keygen --force --algorithm ecdsa --no-passphrase');
  const kept = keptIn(space, 'keys').map((name) => `keys/${name}`);
  expect([kept.map(space.read), stderr.includes(kept[0])]).toEqual([[acme.privateKey, acme.publicKey], true]);
  const second = space.read('keys/private.pem');
  space.ok(`key export --private --no-passphrase --key ${kept[0]} --out keys/private.pem --force`);
  expect(keptIn(space, 'keys').map((name) => space.read(`keys/${name}`))).toContain(second);
});

test('list --expiring --updates shows the updates that end, soonest first', async () => {
  const { space, issue } = await desk('none');
  const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  for (const days of [20, -3, 5, 40]) await issue(`in ${days}`, { updatesUntil: inDays(days) });
  expect(space.ok('list --expiring 30 --updates --csv')).toMatch(
    new RegExp(`updatesUntil\nin 5,.*,${inDays(5)}\nin 20,.*\n$`),
  );
});

test('a bulk job whose standard error is closed still ends with 0', async () => {
  const space = workspace(acme);
  space.write('orders.csv', 'number\n1\n2\n');
  const child = spawn(
    process.execPath,
    [cli, ...'issue --from orders.csv --out out --days 1 --ledger a.db --key keys/private.pem'.split(' ')],
    { cwd: space.folder },
  );
  child.stderr.destroy();
  expect([(await once(child, 'close'))[0], readdirSync(space.path('out'))]).toEqual([0, ['1.xml', '2.xml']]);
});

test('a missing native library advises installing, not restoring', () => {
  const space = workspace(acme);
  space.write(
    'hide.cjs',
    `const Module = require('module'), load = Module._load;
    Module._load = (name, ...rest) => load(name.replace('@libsql/', '@absent/'), ...rest);`,
  );
  const { status, stderr } = space.exec(process.execPath, ['-r', './hide.cjs', cli, 'issue', '--days', '1']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*native library.*Install licsign again.*\n$/)]);
});
