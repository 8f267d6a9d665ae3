// A real `licsign serve` on loopback, and autocannon's load on it.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import autocannon from 'autocannon';
import { cli } from '../scripts/project.js';
import { ensure } from './measure.js';
import { TERMS } from './subject.js';

export const CONNECTIONS = 64;

const { product, edition, graceDays, features } = TERMS;
const PLAN = { product, edition, graceDays, features, days: 365, seats: 100 };
const CONFIG = {
  plans: { 'check-in': { ...PLAN, checkInDays: 30 }, floating: { ...PLAN, floatingMinutes: 1 } },
  // All load comes from one address.
  limits: { requestsPerMinute: 1e9 },
};

/** A service on a new ledger, or on the one `at` a URL. `stop` kills it, so the ledger then holds only what was on disk. */
export async function serve(parent, privateKey, { at, program = cli } = {}) {
  const folder = mkdtempSync(join(parent, 'service-'));
  const token = randomBytes(32).toString('hex');
  writeFileSync(join(folder, 'licsign.json'), JSON.stringify(CONFIG));
  const ledger = at ?? join(folder, 'licenses.db');
  const child = spawn(
    process.execPath,
    [program, 'serve', '--host', '127.0.0.1', '--port', '0', '--log-level', 'error'],
    {
      cwd: folder,
      // No other setting of this shell may reach it, such as a real ledger or mail server.
      env: { LICSIGN_ADMIN_TOKEN: token, LICSIGN_PRIVATE_KEY: privateKey, LICSIGN_LEDGER: ledger },
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const ended = once(child, 'close');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  const url = /^Listening on (http:\/\/127\.0\.0\.1:\d+)$/.exec(line)?.[1];
  ensure(url, 'the service did not start');
  const admin = { authorization: `Bearer ${token}` };
  return {
    url,
    admin,
    ledger,
    stop: () => (child.kill('SIGKILL'), ended),
    async megabytes() {
      const metrics = await (await fetch(`${url}/metrics`, { headers: admin })).text();
      const memory = Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)[1]);
      return { memory: memory / 1e6, ledger: statSync(ledger).size / 1e6 };
    },
  };
}

/**
 * Each connection goes through `steps` again and again, for `{ duration }` seconds or `{ amount }` requests. A step is
 * `{ path, headers, body(context), onReply(reply, context) }`. Any reply but a 200 ends the benchmark.
 */
export async function load({ url }, bound, steps) {
  const refusals = [];
  const requests = steps.map(({ path, headers, body, onReply }) => ({
    method: 'POST',
    path,
    headers: { 'content-type': 'application/json', ...headers },
    setupRequest: (request, context) => ({ ...request, body: JSON.stringify(body(context)) }),
    onResponse(status, text, context) {
      if (status === 200) onReply?.(JSON.parse(text), context);
      else refusals.push(`${status} ${text}`);
    },
  }));
  const result = await autocannon({ url, connections: CONNECTIONS, bailout: 1, requests, ...bound });
  ensure(result.errors === 0, `${result.errors} requests failed or timed out`);
  ensure(refusals.length === 0, `${refusals.length} requests were refused, the first with ${refusals[0]}`);
  return { count: result['2xx'], rate: result['2xx'] / result.duration, p99: result.latency.p99 };
}

/** Issues licenses through the admin API. Gives their activation keys. */
export async function sell(service, terms, amount) {
  const keys = [];
  let sold = 0;
  const body = () => ({ ...terms, licensee: `Example ${++sold} Ltd`, email: `it${sold}@example.com` });
  const onReply = ({ activationKey }) => keys.push(activationKey);
  const bound = { amount, connections: Math.min(amount, CONNECTIONS) };
  await load(service, bound, [{ path: '/v1/admin/licenses', headers: service.admin, body, onReply }]);
  return keys;
}
