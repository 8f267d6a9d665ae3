import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { cli } from '../../scripts/project.js';
import { dumpOf } from './postgres/databases.js';
import { databaseForTest, onPostgres } from './postgres/switch.js';

/** The developer's own keys and ledger must not leak into a test. */
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(LICSIGN_|npm_|NO_COLOR$)/i.test(name)),
);

/** Node reads these certificates at every start, and the CLI has no use for them. */
const forCli = (env) => ({ NODE_EXTRA_CA_CERTS: undefined, ...env });

/** Words as one string split at spaces, or as a list when some hold spaces. */
const wordsOf = (command) => (Array.isArray(command) ? command : command.split(' ').filter(Boolean));

/** An empty folder that is removed after the current test, and the built CLI running in it. */
export function workspace(keys) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'licsign-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...names) => join(folder, ...names);
  const database = onPostgres ? databaseForTest() : undefined;
  const settings = (env) => ({ cwd: folder, env: { ...cleanEnv, LICSIGN_LEDGER: database?.(), ...env } });

  const space = {
    folder,
    path,
    /** The CLI's default ledger here: licenses.db, or a database when the tests run on PostgreSQL. */
    get ledger() {
      return database?.() ?? path('licenses.db');
    },
    /** All that this ledger has stored. */
    stored: () => (database ? Buffer.from(dumpOf(database())) : space.bytes('licenses.db')),
    write(name, contents) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), contents);
      return path(name);
    },
    read: (name) => readFileSync(path(name), 'utf8'),
    bytes: (name) => readFileSync(path(name)),
    /** Runs any program here. Gives `{ status, stdout, stderr }`. */
    exec(program, command, { env, ...options } = {}) {
      const result = spawnSync(program, wordsOf(command), {
        ...settings(env),
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
        ...options,
      });
      if (result.error && result.error.code !== 'EPIPE') throw result.error;
      return result;
    },
    /** As `exec`, but gives standard output and throws unless the status is 0. */
    execOk(program, command, options) {
      const { status, stdout, stderr } = space.exec(program, command, options);
      if (status !== 0) throw new Error(`${program} ${command} ended with ${status}:\n${stdout}${stderr}`);
      return stdout;
    },
    run: (command, { env, ...options } = {}) =>
      space.exec(process.execPath, [cli, ...wordsOf(command)], { ...options, env: forCli(env) }),
    ok: (command, { env, ...options } = {}) =>
      space.execOk(process.execPath, [cli, ...wordsOf(command)], { ...options, env: forCli(env) }),
    /** Starts the CLI without waiting. `done` resolves to its status. */
    start(command, env) {
      const child = spawn(process.execPath, [cli, ...wordsOf(command)], { ...settings(forCli(env)), stdio: 'ignore' });
      return { child, done: new Promise((resolve) => child.on('close', resolve)) };
    },
  };
  if (keys) {
    space.write('keys/private.pem', keys.privateKey);
    space.write('keys/public.pem', keys.publicKey);
  }
  return space;
}

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
