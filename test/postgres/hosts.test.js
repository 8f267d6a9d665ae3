// Several `licsign serve` processes that share nothing but the database.
import { expect, test, vi } from 'vitest';
import { workspace } from '../support/cli.js';
import { PASSWORD } from '../support/postgres/cluster.js';
import { ask, emptyDatabase, atPort } from '../support/postgres/databases.js';
import { failureOf, newDatabase, ownCluster } from '../support/postgres/ledgers.js';
import { behindPooler } from '../support/postgres/pooler.js';
import { relayTo } from '../support/postgres/relay.js';
import { serve } from '../support/serve.js';
import { TOKEN } from '../support/service.js';
import { deliver, SECRETS, session, SHOP_PLANS } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { startSmtp } from '../support/smtp.js';
import { storeAt } from '../support/store-suite.js';

const acme = await vendor('ec');
const PLENTY = 1_000_000;
const CONFIG = {
  plans: SHOP_PLANS,
  mail: { from: 'Atlas <licenses@example.com>', remindDays: [7] },
  limits: { requestsPerMinute: PLENTY, trialsPerDay: PLENTY },
};
const ADMIN = { authorization: `Bearer ${TOKEN}` };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const tally = (items) => items.reduce((counts, item) => ({ ...counts, [item]: (counts[item] ?? 0) + 1 }), {});

async function host(ledger, env) {
  const space = workspace(acme);
  space.write('licsign.json', JSON.stringify(CONFIG));
  const own = { LICSIGN_LEDGER: ledger, LICSIGN_ADMIN_TOKEN: TOKEN, LICSIGN_STRIPE_SECRET: SECRETS.stripeSecret };
  const run = await serve(space, '--port 0 --public-url https://licenses.example --log-level debug', {
    ...own,
    ...env,
  });
  return Object.assign(run, {
    issue: (terms) => run.ask('/v1/admin/licenses', { product: 'Atlas', days: 365, ...terms }, ADMIN),
    activate: (key, machine) => run.ask('/v1/activate', { key, product: 'Atlas', machine }),
  });
}

/** As an app does, asks again while the service is busy. */
const unlessBusy = (request) =>
  vi.waitUntil(() => request().then((answer) => answer.http !== 503 && answer), { timeout: 60_000, interval: 200 });

test('three hosts give 200 machines exactly 5 seats, and take each shop event, mail and reminder once', async () => {
  const url = await newDatabase();
  const smtp = await startSmtp();
  const env = { LICSIGN_SMTP_URL: smtp.url };
  const ledgers = [url, url, await behindPooler(url)];
  const first = await Promise.all(ledgers.map((ledger) => host(ledger, env)));
  expect(first.filter(({ stderr }) => stderr.includes('Created a new ledger'))).toHaveLength(1);

  for (const lease of [{}, { floatingMinutes: 10 }]) {
    const { number, activationKey } = await first[0].issue({ seats: 5, ...lease });
    const answers = await Promise.all(
      times(200, (index) => unlessBusy(() => first[index % 3].activate(activationKey, `machine-${index}`))),
    );
    expect(tally(answers.map(({ code }) => code ?? 'seat'))).toEqual({ seat: 5, 'seats-taken': 195 });
    const seated = answers.flatMap(({ license }, index) => (license ? `machine-${index}` : []));
    const { machines } = await first[1].ask(`/v1/admin/licenses/${number}`, undefined, ADMIN);
    expect(machines).toEqual(seated.sort());
  }

  const trials = await Promise.all(
    times(9, (index) => unlessBusy(() => first[index % 3].ask('/v1/trial', { product: 'Atlas', machine: 'one' }))),
  );
  expect(tally(trials.map(({ license }) => license))).toEqual({ [trials[0].license]: 9 });

  const buyers = times(12, (index) => `buyer${index}@example.com`);
  const sales = buyers.map((email) =>
    session({ id: `cs_${email}`, payment_intent: email, customer_details: { email } }),
  );
  const statuses = await Promise.all(sales.flatMap((sale) => first.map(({ url }) => deliver(url, sale))));
  expect(tally(statuses)).toEqual({ 200: 36 });
  const lapsing = times(6, (index) => `lapsing${index}@example.com`);
  for (const email of lapsing) await first[0].issue({ email, days: 3 });
  await smtp.mail(buyers.length);

  // A host looks for reminders as it starts.
  expect(await Promise.all(first.map((one) => one.stop()))).toEqual([0, 0, 0]);
  const second = await Promise.all(ledgers.map((ledger) => host(ledger, env)));
  await smtp.mail(buyers.length + lapsing.length);
  await Promise.all(second.map((one) => one.stop()));
  expect(smtp.mails.flatMap(({ recipients }) => recipients).sort()).toEqual([...buyers, ...lapsing].sort());
  const [stored] = await ask(
    url,
    `SELECT (SELECT count(*)::int FROM licsign.shop_events WHERE state = 'done') AS events,
       (SELECT count(*)::int FROM licsign.events JOIN licsign.grants USING (number)) AS versions,
       (SELECT count(*)::int FROM licsign.outbox WHERE state <> 'sent' OR attempts <> 1) AS others`,
  );
  expect(stored).toEqual({ events: 12, versions: 12, others: 0 });
});

test('while the database is away, apps and shops get busy, and the service recovers by itself', async () => {
  const cluster = await ownCluster();
  const service = await host(cluster.url);
  const { activationKey } = await service.issue({ seats: 1 });
  const sale = session();
  await cluster.stop();
  expect(await service.activate(activationKey, 'a')).toMatchObject({ http: 503, code: 'busy' });
  expect(await deliver(service.url, sale)).toBe(503);
  expect((await service.ask('/healthz')).http).toBe(200);

  await cluster.start();
  expect((await service.activate(activationKey, 'a')).http).toBe(200);
  expect(await deliver(service.url, sale)).toBe(200);
  const metrics = await (await fetch(`${service.url}/metrics`, { headers: ADMIN })).text();
  expect(await service.stop()).toBe(0);
  expect(service.stderr).toContain('cannot be reached');
  expect(service.stdout + service.stderr + metrics).not.toContain(PASSWORD);
});

test('a mail that went out as the database went away is noted when that is back, and so is not sent again', async () => {
  const url = await newDatabase();
  const [relay, smtp] = [await relayTo(url), await startSmtp()];
  const service = await host(relay.url, { LICSIGN_SMTP_URL: smtp.url });
  const { number } = await service.issue({ email: 'ann@example.com' });
  smtp.confirm = () => {
    relay.state = 'refusing';
    relay.cut();
    // Longer than a change waits for a lost connection.
    setTimeout(() => (relay.state = 'up'), 6000);
  };
  await service.ask(`/v1/admin/licenses/${number}/send`, {}, ADMIN);
  await smtp.mail(1);
  const outbox = () => ask(url, 'SELECT state, attempts::int FROM licsign.outbox');
  await expect.poll(outbox, { timeout: 25_000, interval: 500 }).toEqual([{ state: 'sent', attempts: 1 }]);
});

test('with a synchronous standby, no answered activation is lost with the primary', async () => {
  // The standby does not count unless licsign asks that it does.
  const primary = await ownCluster({ settings: { synchronous_commit: 'off', wal_writer_delay: '10s' } });
  const { ledger } = await emptyDatabase(primary.url);
  const standby = await ownCluster({ standbyOf: primary });
  await ask(primary.url, "ALTER SYSTEM SET synchronous_standby_names = '*'");
  await ask(primary.url, 'SELECT pg_reload_conf()');
  const states = () => ask(primary.url, 'SELECT sync_state FROM pg_stat_replication');
  await expect.poll(states, { timeout: 30_000 }).toEqual([{ sync_state: 'sync' }]);
  const promoted = atPort(ledger, standby.port);
  expect((await failureOf(storeAt(promoted))).message).toContain('is a standby');

  const service = await host(promoted.replace('@', `@127.0.0.1:${primary.port},`));
  const licenses = await Promise.all(times(4, () => service.issue({ seats: 10_000 })));
  const answered = [];
  const statuses = new Set();
  let enough = Infinity;
  const load = times(8, async (worker) => {
    for (let count = 0; answered.length < enough && count < 5000; count++) {
      const machine = `machine-${worker}-${count}`;
      const { http } = await service.activate(licenses[worker % 4].activationKey, machine);
      statuses.add(http);
      if (http === 200) answered.push(machine);
    }
  });
  await vi.waitUntil(() => answered.length > 100, { timeout: 60_000, interval: 5 });
  await primary.stop('immediate');
  await vi.waitUntil(() => statuses.has(503), 60_000);
  await standby.promote();
  enough = answered.length + 50;
  await Promise.all(load);

  expect([...statuses].sort()).toEqual([200, 503]);
  expect(answered.length).toBeGreaterThanOrEqual(enough);
  const recorded = new Set((await ask(promoted, 'SELECT machine FROM licsign.activations')).map((row) => row.machine));
  expect(answered.filter((machine) => !recorded.has(machine))).toEqual([]);
});
