import { createPrivateKey, createPublicKey, generateKeyPairSync, randomInt, randomUUID } from 'node:crypto';
import { machineFingerprint } from 'licsign/verifier/node';
import { createVerifier } from 'licsign/verifier';
import Database from 'libsql';
import { CONNECTIONS, load, sell, serve } from './load.js';
import { ensure, printMedians } from './measure.js';
import { RAW_SIGNING, rawSigning } from './raw-signing.js';

const SECONDS = 8;
const ROUNDS = 3;

const SITE_SEATS = 1000;
const SITE_LICENSES = { 'check-in': { plan: 'check-in' }, floating: { plan: 'floating', floatingMinutes: 60 } };

const anyOf = (values) => values[randomInt(values.length)];
const newMachine = () => machineFingerprint({ product: 'Atlas', id: randomUUID() });

/** The requests of apps, as the client makes them. Each picks a license or a copy at random. */
function appsOf(keys) {
  const copies = [];
  const activate = {
    path: '/v1/activate',
    body: () => ({ key: anyOf(keys), product: 'Atlas', machine: newMachine(), name: 'desk', nonce: randomUUID() }),
    onReply: ({ license }) => copies.push(license),
  };
  const refresh = { path: '/v1/refresh', body: () => ({ license: anyOf(copies), nonce: randomUUID() }) };
  return { copies, activate, refresh };
}

/** Every copy that was handed out must verify, and its seat must have outlived the killed service. */
async function checkCopies({ ledger }, copies, key) {
  const verifier = createVerifier({ publicKey: createPublicKey(key).export({ type: 'spki', format: 'pem' }) });
  const database = new Database(ledger);
  const seat = database.prepare('SELECT 1 FROM activations WHERE number = ? AND machine = ?');
  for (const copy of copies) {
    const { license } = await verifier.verify(copy);
    ensure(license?.licenseExpiry, 'a reply is no signed lease');
    ensure(seat.get(license.number, license.machine), 'an answered activation is not on disk');
  }
  database.close();
}

async function compareLedgers(title, { folder, signed }, privateKey, sizes) {
  const key = createPrivateKey(privateKey);
  const rivals = { [RAW_SIGNING]: async () => ({ rate: await rawSigning(key, signed) }) };
  const started = [];
  try {
    for (const size of sizes) {
      const run = { service: await serve(folder, privateKey) };
      started.push(run);
      run.apps = appsOf(await sell(run.service, { plan: 'check-in' }, size));
      const on = `on ${size.toLocaleString('en')} licenses`;
      rivals[`activations ${on}`] = () => load(run.service, { duration: SECONDS }, [run.apps.activate]);
      rivals[`refreshes ${on}`] = () => load(run.service, { duration: SECONDS }, [run.apps.refresh]);
    }
    const [{ service: first }] = started;
    for (const [kind, terms] of Object.entries(SITE_LICENSES)) {
      const site = appsOf(await sell(first, { ...terms, seats: SITE_SEATS }, 1));
      await load(first, { amount: SITE_SEATS }, [site.activate]);
      rivals[`refreshes of ${SITE_SEATS} ${kind} seats of one license`] = () =>
        load(first, { duration: SECONDS }, [site.refresh]);
    }
    const figures = { rate: ['throughput', 'a second'], p99: ['99th percentile', 'ms'] };
    await printMedians(`The service, ${title}, ${CONNECTIONS} connections`, ROUNDS, rivals, figures);
  } finally {
    await Promise.all(started.map(({ service }) => service.stop()));
  }
  for (const { service, apps } of started) await checkCopies(service, apps.copies, key);
}

export async function service(subject) {
  await compareLedgers('RSA-3072', subject, subject.privateKey, [10_000, 100_000]);
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  await compareLedgers('ECDSA', subject, privateKey.export({ type: 'pkcs8', format: 'pem' }), [10_000]);
}

/** A new machine takes a floating seat and renews it. Then it gives the seat back, or else vanishes as in a crash. */
function floatingVisit(keys, givesBack) {
  const keep = ({ license }, context) => (context.license = license);
  const held = ({ license }) => ({ license });
  return [
    { ...appsOf(keys).activate, onReply: keep },
    { path: '/v1/refresh', body: (context) => ({ ...held(context), nonce: randomUUID() }), onReply: keep },
    ...(givesBack ? [{ path: '/v1/deactivate', body: held }] : []),
  ];
}

/** Five minutes of the traffic that goes on without new sales. */
export async function soak({ folder, privateKey }) {
  const running = await serve(folder, privateKey);
  try {
    const { activate, refresh } = appsOf(await sell(running, { plan: 'check-in' }, 9000));
    const floating = await sell(running, { plan: 'floating' }, 1000);
    await load(running, { amount: 10_000 }, [activate]);
    const steps = [refresh, ...floatingVisit(floating, true), refresh, ...floatingVisit(floating, false)];
    console.log('\nFive minutes of check-ins and floating seats. Any error ends the run');
    console.log('  seconds  requests  p99 ms  memory MB  ledger MB');
    for (let seconds = 30; seconds <= 300; seconds += 30) {
      const { count, p99 } = await load(running, { duration: 30 }, steps);
      const { memory, ledger } = await running.megabytes();
      const cells = [seconds, count, p99, memory.toFixed(0), ledger.toFixed(1)];
      console.log(cells.map((cell, index) => String(cell).padStart([9, 10, 8, 11, 11][index])).join(''));
    }
  } finally {
    await running.stop();
  }
}
