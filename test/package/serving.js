// The packed product, installed once for a test file, as real processes.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, onTestFinished } from 'vitest';
import { workspace } from '../support/cli.js';
import { pack } from './tarballs.js';

const CLI = 'node_modules/licsign/dist/cli/licsign.cjs';
const CONFIG = { limits: { requestsPerMinute: 100_000 } };

/** `AHEAD` milliseconds are added to the clock of a process that loads this. */
const CLOCK = `const Real = Date, ahead = Number(process.env.AHEAD ?? 0);
  globalThis.Date = class extends Real {
    constructor(...given) { super(...(given.length ? given : [Date.now()])); }
    static now() { return Real.now() + ahead; }
  };`;

/** Gives a function that sets up a vendor's folder with both packages in it. */
export function usePacked() {
  const folder = mkdtempSync(join(tmpdir(), 'licsign-installed-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'package.json'), '{}');
  const install = ['install', '--prefix', '.', '--engine-strict', '--no-audit', '--no-fund', ...Object.values(pack())];
  execFileSync('npm', install, { cwd: folder });

  return (keys) => {
    const space = workspace(keys);
    symlinkSync(join(folder, 'node_modules'), space.path('node_modules'));
    space.write('licsign.json', JSON.stringify(CONFIG));
    space.write('clock.cjs', CLOCK);
    const settings = (env) => ({
      cwd: space.folder,
      env: { PATH: process.env.PATH, HOME: space.path('home'), ...env },
    });

    /** Starts Node, and resolves with its first line. */
    async function node(words, env) {
      const child = spawn(process.execPath, words, { ...settings(env), stdio: ['ignore', 'pipe', 'inherit'] });
      const done = once(child, 'close').then(([status]) => status);
      onTestFinished(() => (child.kill('SIGKILL'), done));
      const lines = [];
      const reader = createInterface(child.stdout).on('line', (line) => lines.push(line));
      await Promise.race([once(reader, 'line'), done]);
      return { lines, done, stop: (signal = 'SIGTERM') => (child.kill(signal), done) };
    }
    const licsign = (words) => space.execOk(process.execPath, [CLI, ...words.split(' ')]).trim();
    return {
      space,
      node,
      licsign,
      statusOf: (words) =>
        new Promise((resolve) =>
          execFile(process.execPath, [CLI, ...words.split(' ')], settings(), (error) => resolve(error?.code ?? 0)),
        ),
      /** Issues a license and gives its activation key. */
      sell: (number, flags) => (
        licsign(`issue --number ${number} --product Atlas ${flags}`),
        licsign(`activation-key ${number}`)
      ),
      async serve(...flags) {
        const service = await node([CLI, 'serve', '--port', '0', '--log-level', 'error', ...flags]);
        const [, url] = /^Listening on (http:\/\/127\.0\.0\.1:\d+)$/.exec(service.lines[0]);
        const post = async (route, body) => {
          const response = await fetch(`${url}/v1/${route}`, {
            method: 'POST',
            headers: { 'content-type': 'application/json' },
            body: JSON.stringify(body),
          });
          return { http: response.status, ...(await response.json()) };
        };
        return {
          ...service,
          url,
          post,
          activate: (key, machine) => post('activate', { key, product: 'Atlas', machine }),
        };
      },
    };
  };
}
