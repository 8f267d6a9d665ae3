import { createHash, createHmac, verify } from 'node:crypto';
import { existsSync } from 'node:fs';
import { XMLParser } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';

const keys = keyPair();

test('fixtures pass their own manifest, and a difference fails it', () => {
  const space = workspace();
  space.ok(['fixtures', '--out', 'f', '--product', 'A & B']);
  expect(space.ok('verify --manifest f/manifest.json')).toBe('20 passed, 0 failed\n');
  expect(space.run('fixtures --out f').stderr).toContain('--force');

  space.write('f/expired.xml', space.read('f/valid.xml'));
  expect(space.run('verify --manifest f/manifest.json --junit report.xml').status).toBe(1);
  const { testsuite } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(
    space.read('report.xml'),
  ).testsuites;
  expect(testsuite).toMatchObject({ tests: '20', failures: '1' });
  expect(testsuite.testcase.filter(({ failure }) => failure)).toMatchObject([{ name: 'expired.xml is expired' }]);
});

test.each([
  '{',
  '{"version":1,"cases":[]}',
  '{"version":1,"cases":[{"file":"a"}]}',
  '{"version":1,"cases":[{"file":"a","key":"b","expected":"valid","options":{"nwo":1}}]}',
])('the manifest %s is refused', (text) => {
  const space = workspace();
  space.write('m.json', text);
  expect(space.run('verify --manifest m.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('A manifest is'),
  });
});

test('--warn-days fails a license that ends soon', () => {
  const space = workspace(keys);
  space.ok('issue --expiry 2999-01-31 --out a.xml');
  expect([29, 30].map((days) => space.run(`verify a.xml --at 2999-01-01 --warn-days ${days}`).status)).toEqual([0, 1]);
});

test('verify uses this machine unless --machine is given', (context) => {
  const space = workspace(keys);
  const own = space.run('fingerprint --product Atlas');
  context.skip(own.stderr.includes('no id of its own'), 'this container has no machine id');
  space.ok(`issue --days 1 --product Atlas --machine ${own.stdout.trim()} --out a.xml`);
  const other = space.ok('fingerprint --product Atlas --id other').trim();
  expect(
    ['', `--machine ${other}`].map((flag) => jsonLines(space.run(`verify a.xml --json ${flag}`).stdout)[0].status),
  ).toEqual(['valid', 'wrong-machine']);
});

test('a file encrypted in one process is decrypted in another', () => {
  const space = workspace();
  const plain = Buffer.from('\uFEFF<a>é</a>\r\n', 'utf16le');
  const using = (LICSIGN_PASSPHRASE) => ({ env: { LICSIGN_PASSPHRASE } });
  space.write('a.xml', plain);
  space.ok('encrypt a.xml --out secret.xml', using('hello world'));
  expect(space.run('decrypt secret.xml --out b.xml', using('hello'))).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('passphrase is wrong'),
  });
  expect(existsSync(space.path('b.xml'))).toBe(false);
  space.ok('decrypt secret.xml --out b.xml', using('hello world'));
  expect(space.bytes('b.xml')).toEqual(plain);
});

test('hash', () => {
  const space = workspace();
  space.write('key', 'k');
  expect(space.run('hash test --algorithm md5 --output base64')).toMatchObject({
    stdout: 'CY9rzUYh03PK3k6DJie09g==\n',
    stderr: expect.stringContaining('md5 is broken'),
  });
  expect(space.ok('hash test --algorithm md5 --output dashed')).toBe(
    '09-8F-6B-CD-46-21-D3-73-CA-DE-4E-83-26-27-B4-F6\n',
  );
  expect(space.ok('hash 007 --encoding utf16le')).toBe(
    `${createHash('sha256').update('007', 'utf16le').digest('hex')}\n`,
  );
  expect(space.ok('hash --file key --hmac-key-file key')).toBe(
    `${createHmac('sha256', 'k').update('k').digest('hex')}\n`,
  );
});

test('--lic and --signed-bytes give what the signature covers', () => {
  const space = workspace(keys);
  const issue = (format) => space.ok(`issue --days 1 --licensee é --format ${format}`);
  const xmldsig = issue('xmldsig');
  expect(xmldsig).toContain(`<DigestValue>${space.ok('hash --lic - --output base64', { input: xmldsig }).trim()}<`);
  const simple = issue('simple');
  const covered = Buffer.from(space.ok('inspect - --signed-bytes', { input: simple }));
  expect(verify('sha512', covered, keys.publicKey, Buffer.from(/<signature>(.*)</.exec(simple)[1], 'base64'))).toBe(
    true,
  );
});
