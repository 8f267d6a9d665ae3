// Activations and refreshes a second. All rivals of a table take turns in one run.
import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { startCluster } from '../test/support/postgres/cluster.js';
import { atPort, emptyDatabase } from '../test/support/postgres/databases.js';
import { relayFor } from '../test/support/postgres/relay-server.js';
import { appsOf, checkCopies } from './apps.js';
import { CONNECTIONS, load, sell, serve } from './load.js';
import { print, printMedians } from './measure.js';
import { RAW_SIGNING, rawSigning } from './raw-signing.js';

const SECONDS = 5;
const ROUNDS = 3;
const LICENSES = 10_000;

const SITE_LICENSES = { 'check-in': { plan: 'check-in' }, floating: { plan: 'floating', floatingMinutes: 60 } };

/** `measure` is given `start`, which serves a ledger of so many licenses. Afterwards each service is killed and checked. */
async function withServices(folder, measure) {
  const started = [];
  try {
    await measure(async (privateKey, licenses, how) => {
      const run = { service: await serve(folder, privateKey, how), privateKey };
      started.push(run);
      run.apps = appsOf(await sell(run.service, { plan: 'check-in' }, licenses));
      return run;
    });
  } finally {
    await Promise.all(started.map(({ service }) => service.stop()));
  }
  for (const { service, apps, privateKey } of started) await checkCopies(service, apps.copies, privateKey);
}

const rateOf = (service, step) => () => load(service, { duration: SECONDS }, [step]);

function bothRequests(title, { service, apps }) {
  return {
    [`activations, ${title}`]: rateOf(service, apps.activate),
    [`refreshes, ${title}`]: rateOf(service, apps.refresh),
  };
}

function compare(title, rivals) {
  const figures = { rate: ['throughput', 'a second'], p99: ['99th percentile', 'ms'] };
  return printMedians(`${title}, ${CONNECTIONS} connections`, ROUNDS, rivals, figures);
}

export function service({ folder, privateKey, signed }) {
  const { privateKey: curveKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return withServices(folder, async (start) =>
    compare('The service on SQLite', {
      [`${RAW_SIGNING}, RSA`]: async () => ({ rate: await rawSigning(createPrivateKey(privateKey), signed) }),
      ...bothRequests('RSA', await start(privateKey, LICENSES)),
      ...bothRequests('ECDSA', await start(curveKey.export({ type: 'pkcs8', format: 'pem' }), LICENSES)),
    }),
  );
}

/** `programs` are builds of the CLI, by name. */
export function compareServices({ folder, privateKey }, programs) {
  return withServices(folder, async (start) => {
    const rivals = {};
    for (const [name, program] of Object.entries(programs))
      Object.assign(rivals, bothRequests(name, await start(privateKey, 2000, { program })));
    await compare('The service on SQLite, RSA', rivals);
  });
}

export function seats({ folder, privateKey }) {
  return withServices(folder, async (start) => {
    const { service: running, apps } = await start(privateKey, 1000);
    await load(running, { amount: 1000 }, [apps.activate]);
    const rivals = { 'licenses with one seat': rateOf(running, apps.refresh) };
    for (const [kind, terms] of Object.entries(SITE_LICENSES)) {
      for (const count of [1000, 10_000]) {
        const site = appsOf(await sell(running, { ...terms, seats: count }, 1));
        await load(running, { amount: count }, [site.activate]);
        rivals[`one license with ${count.toLocaleString('en')} ${kind} seats`] = rateOf(running, site.refresh);
      }
    }
    await compare('Refreshes on SQLite, RSA', rivals);
  });
}

/** One request at a time, so that no two share a trip. */
async function printRoundTrips({ service, apps }, relay) {
  const amount = 200;
  const trips = {};
  for (const name of ['activate', 'refresh']) {
    const before = relay.roundTrips;
    await load(service, { amount, connections: 1 }, [apps[name]]);
    trips[name] = (relay.roundTrips - before) / amount;
  }
  print('PostgreSQL: round trips', 'a request', trips);
}

/** The server shares the cores, and flushes each commit to disk. */
export async function postgres({ folder, privateKey }) {
  const cluster = await startCluster({ settings: { fsync: 'on' } });
  const relay = relayFor(cluster.url, 2);
  await once(relay.server.listen(0, '127.0.0.1'), 'listening');
  const emptyAt = async (port) => ({ at: atPort((await emptyDatabase(cluster.url)).ledger, port) });
  try {
    await withServices(folder, async (start) => {
      const far = await start(privateKey, LICENSES, await emptyAt(relay.server.address().port));
      await compare('The service with RSA', {
        ...bothRequests('SQLite', await start(privateKey, LICENSES)),
        ...bothRequests('PostgreSQL', await start(privateKey, LICENSES, await emptyAt(cluster.port))),
        ...bothRequests('PostgreSQL, 2 ms away', far),
      });
      await printRoundTrips(far, relay);
    });
  } finally {
    relay.server.close();
    await cluster.remove();
  }
}
