import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { root } from '../../scripts/project.js';

/** Another process that has run `sql` on a database and stays there. Gives a function that kills it. */
export async function otherProcess(path, sql) {
  const program = `globalThis.db = new (require('libsql'))(process.argv[1]); db.exec(process.argv[2]); console.log(); setTimeout(() => {}, 60000)`;
  const child = spawn(process.execPath, ['-e', program, path, `PRAGMA busy_timeout = 10000; ${sql}`], {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), closed);
  onTestFinished(kill);
  await once(child.stdout, 'data');
  return kill;
}

/** A change so large that part of it is in the file, and only the journal can take it back. */
export const HALF_WRITTEN = `PRAGMA cache_size = 2; BEGIN; UPDATE events SET file = 'half';
  WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 300)
  INSERT INTO events (number, kind, at, file) SELECT i, 'issue', '', hex(randomblob(2000)) FROM n`;
