import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';

const env = { LICSIGN_PASSPHRASE: 'pässphrase' };
const ISSUE = 'issue --days 1 --no-ledger';
const modeOf = (path) => statSync(path).mode & 0o777;

test('keygen makes an encrypted RSA-3072 pair, and keeps one that exists', () => {
  const space = workspace();
  expect(space.run('keygen')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--passphrase-file.*LICSIGN_PASSPHRASE.*prompt.*--no-passphrase/),
  });
  expect(readdirSync(space.folder)).toEqual([]);
  expect(space.run('keygen', { env }).stderr).toMatch(/Ship keys.public.pem[^]*Back up keys.private.pem/);

  const pem = space.read('keys/private.pem');
  expect(createPrivateKey({ key: pem, passphrase: env.LICSIGN_PASSPHRASE }).asymmetricKeyDetails.modulusLength).toBe(
    3072,
  );
  // The DER of the integer 600,000.
  expect(Buffer.from(pem.replace(/-.*-/g, ''), 'base64').toString('hex', 0, 80)).toContain('02030927c0');
  expect(modeOf(space.path('keys/private.pem'))).toBe(0o600);

  expect(space.run('keygen', { env })).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  expect(space.run('keygen --force --bits 1024', { env }).status).toBe(2);
  expect(space.read('keys/private.pem')).toBe(pem);
  space.ok('keygen --force --algorithm ecdsa --no-passphrase');
  expect(JSON.parse(space.ok('key show --json'))).toMatchObject({ algorithm: 'ecdsa', bits: 256 });
});

test('passphrases: from a file, wrong, and changed', () => {
  const space = workspace();
  space.ok('keygen --algorithm ecdsa', { env });
  space.write('pass.txt', Buffer.from(`\uFEFF${env.LICSIGN_PASSPHRASE}\r\n`, 'utf16le'));
  space.ok(`${ISSUE} --passphrase-file pass.txt`);
  expect(space.run(ISSUE).stderr).toContain('A passphrase is needed');

  const before = space.read('keys/private.pem');
  const change = (LICSIGN_PASSPHRASE) =>
    space.run('key passphrase', { env: { LICSIGN_PASSPHRASE, LICSIGN_NEW_PASSPHRASE: 'new' } });
  expect(change('wrong')).toMatchObject({ status: 2, stderr: expect.stringContaining('passphrase is wrong') });
  expect(space.read('keys/private.pem')).toBe(before);
  expect(change(env.LICSIGN_PASSPHRASE).status).toBe(0);
  expect(space.run(ISSUE, { env }).status).toBe(2);
  space.ok('verify -', { input: space.ok(ISSUE, { env: { LICSIGN_PASSPHRASE: 'new' } }) });
  expect([readdirSync(space.path('keys')), modeOf(space.path('keys/private.pem'))]).toEqual([
    ['.gitignore', 'private.pem', 'public.pem'],
    0o600,
  ]);
});

test.each([
  ['rsa', ['pem', 'xml', 'pkcs12'], ['pem', 'xml', 'x509']],
  ['ec', ['pkcs12'], ['x509']],
])('an exported %s key works as --key', (type, privateFormats, publicFormats) => {
  const space = workspace(keyPair(type));
  for (const format of publicFormats) space.ok(`key export --format ${format} --out public.${format}`);
  for (const format of privateFormats) {
    space.ok(`key export --private --format ${format} --out private.${format}`, { env });
    expect(modeOf(space.path(`private.${format}`))).toBe(0o600);
    const input = space.ok(`${ISSUE} --key private.${format}`, { env });
    for (const other of publicFormats) expect(space.ok(`verify - --key public.${other}`, { input })).toContain('valid');
  }
  const certificate = new X509Certificate(space.read('public.x509'));
  expect(certificate.verify(certificate.publicKey)).toBe(true);
  expect(space.run('key export --format pkcs12', { env })).toMatchObject({ status: 2, stdout: '' });
  expect(space.ok('key export --key keys/private.pem')).toBe(space.read('keys/public.pem'));
});

test('a key’s text comes from the environment, and is never printed', () => {
  const { privateKey, publicKey } = keyPair('ec');
  const space = workspace();
  space.write('keys/public.pem', publicKey);
  space.ok('verify -', {
    input: space.ok(ISSUE, { env: { LICSIGN_PRIVATE_KEY: privateKey.replaceAll('\n', '\\n') } }),
  });
  const { status, stderr } = space.run([...ISSUE.split(' '), `--key=${privateKey}`]);
  expect(status).toBe(2);
  expect(stderr).not.toContain(privateKey.split('\n')[1]);
});

test('a weak key needs its flag', () => {
  const space = workspace(keyPair('rsa', 1024));
  expect(space.run(ISSUE).stderr).toContain('--allow-weak-key');
  const input = space.ok(`${ISSUE} --allow-weak-key`);
  expect([space.run('verify -', { input }).status, space.run('verify - --allow-weak-key', { input }).status]).toEqual([
    2, 0,
  ]);
});

describe('--signer-command', () => {
  const SIGNER = `const { readFileSync: read } = require('fs');
    process.stdout.write(require('crypto').sign(process.env.LICSIGN_HASH, read(0), { key: read('keys/private.pem'), dsaEncoding: process.argv[2] }));`;
  const through = (command, ...more) => [
    ...ISSUE.split(' '),
    '--public-key',
    'keys/public.pem',
    '--signer-command',
    command,
    ...more,
  ];

  test.each([
    ['rsa', 'der', 'xmldsig'],
    ['rsa', 'der', 'simple'],
    ['ec', 'der', 'xmldsig'],
    ['ec', 'ieee-p1363', 'xmldsig'],
  ])('signs with %s, %s, %s', (type, encoding, format) => {
    const space = workspace(keyPair(type));
    space.write('signer.cjs', SIGNER);
    expect(
      space.ok('verify -', { input: space.ok(through(`node signer.cjs ${encoding}`, '--format', format)) }),
    ).toContain('valid');
  });

  test.each([
    ['echo locked >&2; exit 3', /status 3 \(locked\)/],
    ['true', /wrote nothing/],
    ['echo nonsense', /does not verify/],
  ])('`%s` writes no license', (command, message) => {
    expect(workspace(keyPair('ec')).run(through(command))).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});
