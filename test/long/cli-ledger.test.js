import { createPrivateKey } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';

const keys = keyPair('ec');

test('eight processes racing for three seats get three', async () => {
  const space = workspace(keys);
  space.ok('issue --number 1 --days 1 --seats 3');
  const statuses = await Promise.all(
    [...'abcdefgh'].map((id) => space.start(`activate 1 --machine ${id} --out out/${id}.xml`).done),
  );
  expect(statuses.sort()).toEqual([0, 0, 0, 1, 1, 1, 1, 1]);
  const { machines } = JSON.parse(space.ok('get 1 --json'));
  expect(readdirSync(space.path('out'))).toEqual(machines.sort().map((id) => `${id}.xml`));
  space.ok(`deactivate 1 --machine ${machines[0]}`);
  expect(space.ok('verify - --machine z', { input: space.ok('activate 1 --machine z') })).toContain('valid');
});

test('eight processes issuing one number into a new ledger get one license', async () => {
  const space = workspace(keys);
  const names = [...'abcdefgh'];
  expect(await Promise.all(names.map((name) => space.start(`issue --number 1 --days 1 --out ${name}`).done))).toEqual(
    names.map(() => 0),
  );
  expect(new Set(names.map(space.read))).toEqual(new Set([space.ok('get 1')]));
  expect(jsonLines(space.ok('get 1 --history --json'))).toHaveLength(1);
});

test('a retry succeeds, and a file in the way records nothing', () => {
  const space = workspace(keys);
  const env = { LICSIGN_LEDGER: 'books/ledger.db' };
  for (let run = 0; run < 2; run++) space.ok('issue --number 1 --days 1 --out a.xml', { env });
  expect(space.run('issue --days 1 --out a.xml', { env }).status).toBe(2);
  expect(space.run('issue --number 1 --days 2', { env }).stderr).toContain('licsign renew');
  expect(jsonLines(space.ok('list --json --ledger books/ledger.db'))).toHaveLength(1);
});

test('revoking, renewing and rotating the key', () => {
  const space = workspace(keys);
  const status = (flags) => JSON.parse(space.run(`verify --json ${flags}`).stdout).status;
  space.ok('issue --number 1 --expiry 2020-01-01 --out expired.xml');
  space.ok('renew 1 --days 30 --out old.xml');
  space.ok('revoke 1 --reason refunded');
  space.ok('revocations --out list.xml');
  expect(space.read('list.xml')).not.toContain('refunded');
  expect([status('old.xml --revocations list.xml'), status('old.xml')]).toEqual(['revoked', 'valid']);
  space.ok('revoke 1 --undo');
  space.ok('revocations --out list.xml --force');
  expect(status('old.xml --revocations list.xml')).toBe('valid');

  space.ok('keygen --out new --algorithm ecdsa --no-passphrase');
  space.ok('reissue --key new/private.pem --out out');
  expect(status('out/1.xml')).toBe('unknown-key');
  expect(space.run('verify old.xml out/1.xml --key keys/public.pem --key new/public.pem').status).toBe(0);
});

test('list prints a table, and CSV that runs no formula', () => {
  const space = workspace(keys);
  const names = ['=1+1', '+1', '-1', '@x', 'a;=1', 'a,"b"\n\x9Bc'];
  space.write(
    'orders.jsonl',
    names.map((licensee, number) => JSON.stringify({ number, licensee, days: 5 })).join('\n'),
  );
  space.ok('issue --from orders.jsonl --out out');
  const rows = parse(space.ok('list --csv'), { columns: true, bom: true });
  expect(rows.map(({ licensee }) => licensee)).toEqual(["'=1+1", "'+1", "'-1", "'@x", "a;'=1", 'a,"b"\n\x9Bc']);
  expect(space.ok('list --search "b"').split('\n')).toEqual([
    expect.stringMatching(/^NUMBER/),
    expect.stringMatching(/^5 +valid .* 5 +a,"b"\\n\\u009bc$/),
    '',
  ]);
});

test('a switch with a value is refused, never taken as off', () => {
  const space = workspace(keys);
  space.ok('issue --number 7 --expiry never');
  expect(space.run('revoke 7 --undo=yes')).toMatchObject({ status: 2, stderr: expect.stringContaining('no value') });
  expect(jsonLines(space.ok('list --json'))).toMatchObject([{ status: 'valid' }]);
});

test('a renewal that cannot be written is not recorded', () => {
  const space = workspace(keys);
  space.ok('issue --number 2 --expiry 2999-01-01');
  for (const out of ['folder/', 'x'.repeat(300)]) expect(space.run(`renew 2 --days 365 --out ${out}`).status).toBe(2);
  expect(jsonLines(space.ok('list --json'))).toMatchObject([{ expiry: '2999-01-01' }]);
});

test('--force replaces neither the ledger nor the private key with something else', () => {
  const space = workspace(keys);
  space.ok('issue --number 1 --expiry never');
  const der = (more) => createPrivateKey(keys.privateKey).export({ type: 'pkcs8', format: 'der', ...more });
  space.write('key.der', der());
  space.write('locked.der', der({ cipher: 'aes-256-cbc', passphrase: 'x' }));
  for (const command of [
    'get 1 --out licenses.db',
    'get 1 --out key.der',
    'get 1 --out locked.der',
    'get 1 --out keys/private.pem',
    'key export --out keys/private.pem',
  ]) {
    expect(space.run(`${command} --force`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('even --force'),
    });
  }
  space.ok('page --out check.html');
  space.ok('page --product Atlas --out check.html --force');
  space.ok('fixtures --out keys --force');
  expect([space.read('keys/private.pem'), space.read('keys/public.pem')]).toEqual([keys.privateKey, keys.publicKey]);
  expect(space.ok('get 1')).toContain('<number>1</number>');
});

test('--map names a heading that holds an equals sign', () => {
  const space = workspace(keys);
  space.write('orders.csv', 'number,A=B\n1,Example\n');
  space.ok('issue --from orders.csv --map A=B=licensee --days 1 --out out');
  expect(space.read('out/1.xml')).toContain('<licensee>Example<');
});
