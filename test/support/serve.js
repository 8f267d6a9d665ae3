import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished, vi } from 'vitest';
import { cli } from '../../scripts/project.js';
import { jsonLines } from './cli.js';

/** Starts the CLI in a workspace, with no variables but these. What it prints gathers in `stdout` and `stderr`. */
export function begin(space, command, env, program = cli) {
  const child = spawn(process.execPath, [program, ...command.split(' ').filter(Boolean)], {
    cwd: space.folder,
    env: { PATH: process.env.PATH, HOME: space.path('home'), ...env },
  });
  const run = { child, stdout: '', stderr: '', status: undefined };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (chunk) => (run[stream] += chunk));
  run.done = once(child, 'close').then(([status]) => Object.assign(run, { status }));
  run.stop = async (signal = 'SIGTERM') => (child.kill(signal), (await run.done).status);
  run.printed = (pattern, stream = 'stdout') =>
    vi.waitUntil(() => {
      const found = pattern.exec(run[stream]);
      if (!found && run.status !== undefined) throw new Error(`It ended with ${run.status}: ${run.stderr}`);
      return found;
    }, 90_000);
  onTestFinished(() => run.stop('SIGKILL'));
  return run;
}

/** `licsign serve` on a free port of loopback. */
export async function serve(space, flags = '', env = {}, program = cli) {
  const run = begin(space, `serve ${flags}`, { PORT: '0', ...env }, program);
  const [, url] = await run.printed(/^Listening on (http:\/\/127\.0\.0\.1:\d+)\n/);
  async function ask(path, body, headers) {
    const sent = body && { method: 'POST', body: JSON.stringify(body) };
    const response = await fetch(url + path, { ...sent, headers: { 'content-type': 'application/json', ...headers } });
    return { http: response.status, ...(await response.json()) };
  }
  return Object.assign(run, { url, ask, logs: () => jsonLines(run.stderr.replace(/^[^{].*\n/gm, '')) });
}

/** `licsign doctor`, with its findings as lines such as "warning mail: There is…". */
export async function doctor(space, flags = '', env = {}) {
  const { status, stdout, stderr } = await begin(space, `doctor --json ${flags}`, env).done;
  const findings = jsonLines(stdout).map(({ level, topic, message }) => `${level} ${topic}: ${message}`);
  return { status, findings, troubles: findings.filter((line) => !line.startsWith('ok')), output: stdout + stderr };
}
