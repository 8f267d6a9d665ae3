import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished, vi } from 'vitest';
import { freePort, serverFolder, serverProgram } from './cluster.js';
import { ask, atPort } from './databases.js';

/** PgBouncer in transaction mode, with two sessions for all its clients. Gives the database's URL through it. */
export async function behindPooler(url) {
  const { hostname, port, username, password } = new URL(url);
  const { spawning, write, remove } = serverFolder();
  const own = await freePort();
  const settings = `[databases]
* = host=${hostname} port=${port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${own}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${write('users', `"${username}" "${password}"\n`)}
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
`;
  const child = spawn(serverProgram('pgbouncer'), [write('pgbouncer.ini', settings)], { ...spawning, stdio: 'ignore' });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await closed;
    remove();
  });
  await vi.waitFor(() => ask(atPort(url, own), 'SELECT 1'), 30_000);
  return atPort(url, own);
}
