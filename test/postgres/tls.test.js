// Each URL is also given to psql, so that libpq itself says what it means.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { first } from '../../src/issuer/ledger/steps.ts';
import { PASSWORD, serverProgram, startCluster } from '../support/postgres/cluster.js';
import { ask } from '../support/postgres/databases.js';
import { failureOf } from '../support/postgres/ledgers.js';
import { storeAt } from '../support/store-suite.js';

const folder = mkdtempSync(join(tmpdir(), 'licsign-tls-'));
const IS_ENCRYPTED = 'SELECT CAST(ssl AS integer) AS tls FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
let cluster;

function certify(name, subject, ...more) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
  const words = ['req', '-x509', ...key, '-subj', `/CN=${subject}`, '-out', `${name}.crt`, ...more];
  execFileSync('openssl', words, { cwd: folder, stdio: 'pipe' });
}

beforeAll(async () => {
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key'];
  certify('ca', 'Example Authority');
  certify('other', 'Another Authority');
  certify('server', 'localhost', ...signed, '-addext', 'subjectAltName=DNS:localhost');
  certify('client', 'vendor', ...signed);
  const files = Object.fromEntries(
    ['ca.crt', 'server.crt', 'server.key'].map((name) => [name, readFileSync(join(folder, name))]),
  );
  files['pg_hba.conf'] = `host postgres all 127.0.0.1/32 scram-sha-256
    hostssl tls_only all 127.0.0.1/32 scram-sha-256
    hostnossl plain_only all 127.0.0.1/32 scram-sha-256
    hostssl cleartext all 127.0.0.1/32 password
    hostssl by_certificate all 127.0.0.1/32 cert`;
  cluster = await startCluster({ files, settings: { ssl: 'on', ssl_ca_file: 'ca.crt' } });
  for (const name of ['tls_only', 'plain_only', 'cleartext', 'by_certificate'])
    await ask(cluster.url, `CREATE DATABASE ${name}`);
});

afterAll(async () => {
  await cluster?.remove();
  rmSync(folder, { recursive: true });
});

function urlOf(host, rest) {
  const withFolder = rest.replace(/\w+\.(crt|key)/g, (name) => join(folder, name));
  return `postgres://vendor:${PASSWORD}@${host}:${cluster.port}/${withFolder}`;
}

function byLibpq(url) {
  const env = { HOME: folder };
  return spawnSync(serverProgram('psql'), [url, '-Atwc', IS_ENCRYPTED], { env, encoding: 'utf8' }).stdout.trim();
}

test.each([
  ['127.0.0.1', 'postgres', 1],
  ['127.0.0.1', 'plain_only', 0],
  ['127.0.0.1', 'postgres?sslmode=disable', 0],
  ['127.0.0.1', 'postgres?sslmode=allow', 0],
  ['127.0.0.1', 'tls_only?sslmode=allow', 1],
  ['127.0.0.1', 'postgres?sslmode=require', 1],
  ['127.0.0.1', 'postgres?ssl=true', 1],
  ['127.0.0.1', 'postgres?sslmode=require&sslrootcert=ca.crt', 1],
  ['127.0.0.1', 'postgres?sslmode=verify-ca&sslrootcert=ca.crt', 1],
  ['localhost', 'postgres?sslmode=verify-full&sslrootcert=ca.crt', 1],
  ['127.0.0.1', 'postgres?sslmode=require&channel_binding=require', 1],
  ['127.0.0.1', 'by_certificate?sslmode=require&sslcert=client.crt&sslkey=client.key', 1],
])('%s/%s connects, with TLS: %i', async (host, rest, tls) => {
  const url = urlOf(host, rest);
  expect(byLibpq(url)).toBe(String(tls));
  expect(await (await storeAt(url)).read(() => first(IS_ENCRYPTED))).toEqual({ tls });
});

test.each([
  ['127.0.0.1', 'tls_only?sslmode=disable', 'no encryption'],
  ['127.0.0.1', 'plain_only?sslmode=require', 'SSL encryption'],
  ['127.0.0.1', 'postgres?sslmode=require&sslrootcert=other.crt', 'is not trusted'],
  ['127.0.0.1', 'postgres?sslmode=verify-ca&sslrootcert=other.crt', 'is not trusted'],
  ['127.0.0.1', 'postgres?sslmode=verify-ca', 'needs sslrootcert'],
  ['localhost', 'postgres?sslmode=verify-full', 'is not trusted'],
  ['localhost', 'postgres?sslmode=verify-full&sslrootcert=system', 'is not trusted'],
  ['localhost', 'postgres?sslmode=verify-full&sslrootcert=absent.crt', 'there is no such file'],
  ['127.0.0.1', 'postgres?sslmode=verify-full&sslrootcert=ca.crt', 'is for another host'],
  ['127.0.0.1', 'postgres?sslmode=required', 'sslmode must be one of'],
  ['127.0.0.1', 'postgres?sslmod=require', 'unknown parameter'],
  ['127.0.0.1', 'postgres?sslmode=disable&channel_binding=require', 'no channel binding'],
  ['127.0.0.1', 'cleartext?sslmode=require&channel_binding=require', 'no channel binding'],
  ['127.0.0.1', 'by_certificate?sslmode=require', 'client certificate'],
])('%s/%s is refused: %s', async (host, rest, cause) => {
  const url = urlOf(host, rest);
  expect(byLibpq(url)).toBe('');
  expect((await failureOf(storeAt(url))).message).toContain(cause);
});
