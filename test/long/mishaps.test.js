// A vendor who restores, forgets or makes a key again is told what to do, and loses no file.
import { once } from 'node:events';
import { copyFileSync, existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';

const [acme, mistaken] = await Promise.all([vendor('ec'), vendor('rsa')]);
const NEW_KEY = /has signed nothing in this ledger/g;

function january() {
  const space = workspace(acme);
  space.write('jan.csv', 'number,licensee,expiry,seats\n1,Ann,2090-01-01,2\n');
  space.write('feb.csv', 'number,licensee,expiry,seats\n1,Ann,2090-01-01,2\n2,Bob,2090-02-01,\n');
  space.write('other.pem', mistaken.privateKey);
  expect(space.run('issue --from jan.csv --out o').stderr).not.toMatch(NEW_KEY);
  return space;
}

test('an order issued again after a restore gets the command that gives its renewal back', async () => {
  const space = january();
  copyFileSync(space.path('licenses.db'), space.path('backup.db'));
  space.ok('issue --from feb.csv --out o');
  space.ok('renew 2 --expiry 2091-02-01 --out sent.xml');
  space.ok('restore backup.db');
  // A renewal within a second of its license is dated a second later.
  const renewedAt = Date.parse(/<issued>(.*?)</.exec(space.read('sent.xml'))[1]);
  await vi.waitUntil(() => Date.now() > renewedAt + 1000, 10_000);
  space.write('again.csv', 'number,licensee,expiry\n2,Bob,2090-02-01');
  expect(space.run('issue --from again.csv --out o').stderr).toContain('take your files back with `licsign import`');
  space.ok('issue --from again.csv --out new');
  const { stderr } = space.run('import sent.xml');
  expect(stderr).toContain('expiry 2090-02-01 in place of 2091-02-01');
  space.ok(/`licsign (renew .*?)`/.exec(stderr)[1]);
  expect(space.ok('get 2')).toBe(space.read('FILE'));
  expect(space.read('FILE')).toContain('<expiry>2091-02-01<');
});

test("a file of another key is replaced only with --force, and the ledger's stays too", () => {
  const space = january();
  const good = space.read('o/1.xml');
  const command = 'issue --from feb.csv --out o --key other.pem';
  expect(space.run(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(/is signed with key.*--force/) });
  expect([space.read('o/1.xml'), space.ok('get 1')]).toEqual([good, good]);
  space.ok(`${command} --force`);
  expect(space.read('o/1.xml')).not.toBe(good);
  expect(space.run('revocations --key other.pem').stderr).not.toMatch(NEW_KEY);
});

test.each([
  ['issue --days 1', 1],
  ['issue --from feb.csv --out new', 1],
  ['renew 1 --days 1', 1],
  ['renew --from jan.csv --out new', 1],
  ['activate 1 --machine a', 1],
  ['revocations', 1],
  ['reset-clock 1', 1],
  ['reissue --out new', 0],
])('%s warns of a new key %i time', (command, times) => {
  const space = january();
  if (command.startsWith('reset-clock')) space.ok('activate 1 --machine a');
  const { status, stderr } = space.run(`${command} --key other.pem`);
  expect([status, stderr.match(NEW_KEY)?.length ?? 0]).toEqual([0, times]);
});

test.each([
  ['', 1],
  ['--trust-key keys/public.pem', 0],
])('serve %s warns of a new key %i time', async (flags, times) => {
  // The port is taken, so the command ends after its warnings.
  const holder = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => holder.close());
  await once(holder, 'listening');
  const { stderr } = january().run(`serve --key other.pem --port ${holder.address().port} ${flags}`);
  expect([stderr.includes('another program has that port'), stderr.match(NEW_KEY)?.length ?? 0]).toEqual([true, times]);
});

test('import warns when a file of another key changes the terms, and says how to name that key', () => {
  const space = january();
  const issued = new Date(Date.now() + 60_000).toISOString().replace(/\.\d+/, '');
  space.write('terms.xml', `<a><lic><number>1</number><expiry>never</expiry><issued>${issued}</issued></lic></a>`);
  space.ok('sign terms.xml --key other.pem --out odd.xml');
  expect(space.run('import odd.xml').stderr).toContain('name that private key with --key');
  expect(space.run('import odd.xml --key other.pem').stderr).toMatch(/changes .*expiry.* it may be forged/);
});

test('a dry run without a ledger finds the faults that the real run would', () => {
  const space = january();
  const command = 'issue --from jan.csv --out o --ledger lost.db';
  const fault = { status: 2, stderr: expect.stringContaining('take your files back') };
  expect([space.run(`${command} --dry-run`), existsSync(space.path('lost.db'))]).toMatchObject([fault, false]);
  expect(space.run(command)).toMatchObject(fault);
});

test('a renewal that adds the first seats says that the customer must activate', () => {
  const space = january();
  space.ok('issue --number 2 --days 1');
  const warns = (number) => space.run(`renew ${number} --seats 3`).stderr.includes('now has seats');
  expect([warns(1), warns(2)]).toEqual([false, true]);
});

test("import skips a forgotten license's files", () => {
  const space = january();
  space.ok('activate 1 --machine a --out copy.xml');
  space.ok('forget 1');
  for (const flag of ['--dry-run', '']) {
    const { status, stderr } = space.run(`import o/1.xml copy.xml ${flag}`);
    expect([status, stderr.match(/Skipped, since its license was forgotten/g).length]).toEqual([0, 2]);
    expect(stderr).not.toContain('twice');
  }
  expect(space.bytes('licenses.db').includes('Ann')).toBe(false);
});
