import { onTestFinished } from 'vitest';
import { createService } from 'licsign/service';
import { workspace } from './cli.js';

export const TOKEN = 'an example admin token, long enough';
export const DAY = 86_400_000;
export const PLANS = {
  pro: { product: 'Atlas', days: 365, seats: 2, checkInDays: 30, features: { export: true } },
  team: { product: 'Atlas', days: 365, seats: 1, floatingMinutes: 10 },
  trial: { product: 'Atlas', edition: 'Trial', days: 14, trial: true },
};

/** The built service on loopback, with a ledger of its own and a clock that `pass` moves. */
export async function startService(acme, { config, space = workspace(acme), port = 0, ...options } = {}) {
  let ahead = 0;
  const logs = [];
  const app = await createService({
    signer: acme.signer,
    ledger: space.ledger,
    config: { plans: PLANS, ...config },
    adminToken: TOKEN,
    logLevel: 'debug',
    logStream: { write: (line) => logs.push(line) },
    now: () => Date.now() + ahead,
    ...options,
  });
  onTestFinished(() => app.close());
  const url = await app.listen({ host: '127.0.0.1', port });

  /** Gives the reply's JSON, with its HTTP status as `http`. */
  async function send(method, path, body, headers) {
    const response = await fetch(url + path, {
      method,
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
      body: body && JSON.stringify(body),
    });
    return { http: response.status, ...(await response.json()) };
  }
  const admin = (method, path, body, headers) =>
    send(method, `/v1/admin/licenses${path}`, body, { authorization: `Bearer ${TOKEN}`, ...headers });
  return {
    app,
    url,
    space,
    logs,
    admin,
    send,
    authorized: { authorization: `Bearer ${TOKEN}` },
    pass: (milliseconds) => (ahead += milliseconds),
    post: (route, body, headers) => send('POST', `/v1/${route}`, body, headers),
    issue: (terms) => admin('POST', '', terms),
  };
}
