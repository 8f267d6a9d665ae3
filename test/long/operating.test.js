import { once } from 'node:events';
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { flagName, flagsOf } from '../../src/cli/command.ts';
import serveCommand from '../../src/cli/commands/serve.ts';
import { generateKeys } from '../../src/issuer/index.ts';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { begin, serve } from '../support/serve.js';
import { PLANS, startService, TOKEN } from '../support/service.js';
import { vendor } from '../support/signing.js';

const keys = keyPair('ec');
const BEARER = { authorization: `Bearer ${TOKEN}` };
const backups = (space) => readdirSync(space.path('backups')).filter((name) => name.endsWith('.db'));

async function backupAge({ url }) {
  const metrics = await (await fetch(`${url}/metrics`, { headers: BEARER })).text();
  return /^licsign_backup_age_seconds (.*)$/m.exec(metrics)[1];
}

test('the service runs in an empty folder from variables alone', async () => {
  const old = workspace(keys);
  const license = old.ok('issue --number 1 --product Atlas --days 9');
  const own = await generateKeys({ algorithm: 'ecdsa', passphrase: 'example passphrase' });
  const service = await serve(workspace(), '', {
    LICSIGN_PRIVATE_KEY: own.privateKey.replaceAll('\n', '\\n'),
    LICSIGN_PASSPHRASE: 'example passphrase',
    LICSIGN_CONFIG: JSON.stringify({ plans: PLANS }),
    LICSIGN_LEDGER: old.path('licenses.db'),
    LICSIGN_TRUST_KEY: keyPair('ec').publicKey + keys.publicKey,
    LICSIGN_PUBLIC_URL: 'https://licenses.example.com',
    LICSIGN_TRUST_PROXY: 'true',
    LICSIGN_BACKUP_TO: '',
  });
  expect((await service.ask('/v1/trials', { product: 'Atlas', machine: 'a' })).license).toContain(own.keyId);
  expect((await service.ask('/v1/refresh', { license })).http).toBe(200);
  expect((await service.ask('/openapi.json')).servers).toEqual([{ url: 'https://licenses.example.com' }]);
  expect(service.stderr).not.toContain('LICSIGN_TRUST_PROXY');
});

/** For each flag, a value that is refused, and what its variable needs beside it. */
const WRONG = {
  port: ['x', /LICSIGN_PORT must be a whole number/],
  host: ['127.0.0.2', /Cannot listen on 127.0.0.2:/],
  config: ['gone.json', /Cannot read gone.json/],
  publicUrl: ['x', /--public-url must be/],
  trustProxy: ['x', /LICSIGN_TRUST_PROXY must be true or false/],
  logLevel: ['x', /LICSIGN_LOG_LEVEL cannot be "x"/],
  ledger: [':memory:', /A ledger is a file/],
  existingLedger: ['true', /There is no ledger/],
  backupTo: ['backups', /must be more than 0/, { LICSIGN_BACKUP_KEEP: '0' }],
  backupEvery: ['6', /--backup-every must be a number and/, { LICSIGN_BACKUP_TO: 'backups' }],
  backupKeep: ['3', /--backup-keep cannot be used without --backup-to/],
  key: ['gone.pem', /Cannot read gone.pem/],
  passphraseFile: ['gone.txt', /Cannot read gone.txt/, { LICSIGN_KEY: 'locked.pem' }],
  signerCommand: ['true', /--public-key is needed/],
  publicKey: ['gone.pub', /Cannot read gone.pub/, { LICSIGN_SIGNER_COMMAND: 'true' }],
  allowWeakKey: ['x', /LICSIGN_ALLOW_WEAK_KEY must be true or false/],
  trustKey: ['keys/public.pem:gone.pub', /Cannot read gone.pub/],
};

test.each(flagsOf(serveCommand).map(([key]) => key))('%s is read from its variable', async (key) => {
  const space = workspace(keys);
  if (key === 'passphraseFile')
    space.write('locked.pem', (await generateKeys({ algorithm: 'ecdsa', passphrase: 'a' })).privateKey);
  // The port is taken, so the command ends even if the variable is ignored.
  const holder = createServer().listen(0, key === 'host' ? WRONG.host[0] : '127.0.0.1');
  onTestFinished(() => holder.close());
  await once(holder, 'listening');
  const [value, cause, beside] = WRONG[key];
  const name = `LICSIGN_${flagName(key).replaceAll('-', '_').toUpperCase()}`;
  const run = begin(space, 'serve', { PORT: holder.address().port, ...beside, [name]: value });
  await run.printed(cause, 'stderr');
  expect((await run.done).status).toBe(2);
});

test("--port beats LICSIGN_PORT, which beats PORT unless it is Kubernetes' own", async () => {
  const space = workspace(keys);
  for (const [flags, env] of [
    ['--port 0', { LICSIGN_PORT: 'x', PORT: 'x' }],
    ['', { LICSIGN_PORT: '0', PORT: 'x' }],
    ['', { LICSIGN_PORT: 'tcp://127.0.0.1:1', PORT: '0' }],
  ]) {
    expect(await (await serve(space, flags, env)).stop()).toBe(0);
  }
});

test('as in the image, no command makes a ledger until it is asked for', async () => {
  const space = workspace(keys);
  const env = { LICSIGN_EXISTING_LEDGER: 'true', PORT: '0' };
  const refusal = { status: 2, stderr: expect.stringContaining('licsign init --ledger-only') };
  for (const command of ['serve', 'issue --days 1'])
    expect(space.run(command, { env, timeout: 60_000 })).toMatchObject(refusal);
  expect(readdirSync(space.folder)).toEqual(['keys']);
  space.write('licenses.db', '');
  expect(space.run('issue --days 1', { env })).toMatchObject(refusal);
  space.ok('init --ledger-only', { env });
  space.ok('issue --number 1 --days 1', { env });
  space.ok('init --ledger-only', { env });
  expect([readdirSync(space.folder), space.ok('get 1')]).toEqual([
    ['keys', 'licenses.db'],
    expect.stringContaining('<lic'),
  ]);
});

test('/readyz tells when the ledger is gone and back, and /healthz does not', async () => {
  const space = workspace(keys);
  const service = await serve(space, '', { LICSIGN_ADMIN_TOKEN: TOKEN });
  space.ok('backup --out saved.db');
  expect(await service.ask('/readyz')).toEqual({ http: 200, status: 'ok', ledger: 'ok', signer: 'ok' });
  rmSync(space.path('licenses.db'));
  const failing = { http: 503, status: 'failing', ledger: 'failing', signer: 'ok' };
  expect([await service.ask('/readyz'), await service.ask('/readyz')]).toEqual([failing, failing]);
  expect([await service.ask('/healthz'), await backupAge(service)]).toEqual([{ http: 200, status: 'ok' }, '+Inf']);
  expect(existsSync(space.path('licenses.db'))).toBe(false);
  space.ok('restore saved.db');
  expect((await service.ask('/readyz')).http).toBe(200);
  await service.stop();
  expect(service.logs().filter(({ msg }) => msg === 'the ledger is failing')).toHaveLength(1);
});

test('/readyz seldom signs, and learns of a failing signer from the next request', async () => {
  const acme = await vendor('ec');
  const device = { signatures: 0, works: true };
  const sign = async (data, hash) => {
    device.signatures++;
    if (!device.works) throw new Error('The token is unplugged.');
    return acme.signer.sign(data, hash);
  };
  const { send, post } = await startService(acme, { signer: { publicKey: acme.publicKey, sign } });
  const ready = async () => (await send('GET', '/readyz')).signer;
  const answers = await Promise.all(Array.from({ length: 20 }, ready));
  expect([new Set([...answers, await ready()]), device.signatures]).toEqual([new Set(['ok']), 1]);
  device.works = false;
  expect([(await post('trials', { product: 'Atlas', machine: 'a' })).http, await ready()]).toEqual([503, 'failing']);
  device.works = true;
  expect(await ready()).toBe('failing');
  await vi.waitUntil(async () => (await ready()) === 'ok', { timeout: 60_000, interval: 500 });
});

test('backups come on schedule and are pruned, and a restart writes none early', async () => {
  const space = workspace(keys);
  const env = { LICSIGN_ADMIN_TOKEN: TOKEN, LICSIGN_BACKUP_TO: 'backups' };
  const often = await serve(space, '--backup-every 1s --backup-keep 2', env);
  await often.printed(/(Wrote [^]*){4}/, 'stderr');
  expect([await often.stop(), readdirSync(space.path('backups')).length]).toEqual([0, 2]);

  const kept = backups(space);
  const seldom = await serve(space, '', env);
  expect(Number(await backupAge(seldom))).toBeLessThan(600);
  expect([await seldom.stop(), backups(space)]).toEqual([0, kept]);

  renameSync(space.path('licenses.db'), space.path('moved.db'));
  const { status, stderr } = await begin(space, 'serve --port 0', env).done;
  expect([status, stderr]).toEqual([2, expect.stringContaining('licsign restore')]);
});

test('a folder that takes no backup is logged, and the service goes on', async () => {
  const space = workspace(keys);
  space.write('backups', 'a file');
  const service = await serve(space, '--backup-to backups/daily', { LICSIGN_ADMIN_TOKEN: TOKEN });
  await service.printed(/Cannot write .*backups\/daily/, 'stderr');
  expect([(await service.ask('/readyz')).http, await backupAge(service)]).toEqual([200, '+Inf']);
});
