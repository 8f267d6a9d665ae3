// Throw-away PostgreSQL clusters on loopback, each in a temporary folder.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from '../programs.js';

export const USER = 'vendor';
export const PASSWORD = 'example-Pa55word';

/** Debian keeps the server's programs, and PgBouncer, off a user's PATH. */
export function serverProgram(name) {
  const debian = '/usr/lib/postgresql';
  const versions = existsSync(debian) ? readdirSync(debian).sort((left, right) => right - left) : [];
  const places = [...versions.map((version) => join(debian, version, 'bin', name)), join('/usr/sbin', name)];
  const found = places.find(existsSync) ?? findProgram(name);
  if (!found) throw new Error(`These tests need ${name}. On Debian, install postgresql and pgbouncer.`);
  return found;
}

const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));

/** The servers refuse to run as root. */
const ownerIds = () => (process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {});

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A folder that belongs to the servers' user, and the options with which to start a program in it. */
export function serverFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'licsign-postgres-'));
  const owner = ownerIds();
  const own = (path) => (owner.uid && chownSync(path, owner.uid, owner.gid), path);
  return {
    folder: own(folder),
    spawning: { ...owner, cwd: folder, env: { PATH: process.env.PATH, HOME: folder, PGPASSWORD: PASSWORD } },
    write(name, text) {
      writeFileSync(join(folder, name), text, { mode: 0o600 });
      return own(join(folder, name));
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

export const urlAt = (port, database = 'postgres') => `postgres://${USER}:${PASSWORD}@127.0.0.1:${port}/${database}`;

/** `files` are written into the data folder. With `standbyOf`, the cluster is a copy of that one and follows it. */
export async function startCluster({ settings = {}, files = {}, standbyOf } = {}) {
  const { folder, spawning, write, remove } = serverFolder();
  const run = (name, ...words) => promisify(execFile)(serverProgram(name), ['-D', 'data', ...words], spawning);
  const port = await freePort();
  if (standbyOf) {
    const primary = ['-h', '127.0.0.1', '-p', String(standbyOf.port), '-U', USER];
    await run('pg_basebackup', ...primary, '--write-recovery-conf', '--checkpoint=fast', '--no-sync');
  } else {
    // A linguistic order, as most hosts have, shows where a query depends on the database's.
    const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=en'];
    const login = ['-U', USER, '--auth=scram-sha-256', `--pwfile=${write('password', PASSWORD)}`];
    await run('initdb', '--no-sync', ...locale, ...login);
  }
  for (const [name, text] of Object.entries(files)) write(join('data', name), text);
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: folder, fsync: 'off', ...settings };
  const lines = Object.entries(all).map(([name, value]) => `${name} = '${value}'\n`);
  appendFileSync(join(folder, 'data', 'postgresql.conf'), lines.join(''));

  const cluster = {
    port,
    folder,
    url: urlAt(port),
    start: () => run('pg_ctl', '--log=log', 'start'),
    /** `immediate` ends every process at once, as a crash does. */
    stop: (mode = 'fast') => run('pg_ctl', `--mode=${mode}`, 'stop'),
    promote: () => run('pg_ctl', 'promote'),
    async remove() {
      if (existsSync(join(folder, 'data', 'postmaster.pid'))) await cluster.stop('immediate');
      remove();
    },
  };
  await cluster.start();
  return cluster;
}
