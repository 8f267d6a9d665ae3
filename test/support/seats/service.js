// The simulation's only way to the service and its ledger.
import { createPrivateKey, sign } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { copyFileSync, renameSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';
import { keyPair } from '../keys.js';
import { emptyTables } from '../postgres/databases.js';

/** The system's config folder is read for real, so this is a name that no other test uses. */
export const PRODUCT = 'Simulated Atlas';
export const MOVES_PER_MONTH = 2;
export const PAID_PLAN = { product: PRODUCT, days: 365, seats: 2, checkInDays: 30 };

const TOKEN = 'an example admin token, long enough';
const PLENTY = 1_000_000;
const CONFIG = {
  plans: { paid: PAID_PLAN, trial: { product: PRODUCT, edition: 'Pro', days: 14, trial: true } },
  limits: {
    movesPerMonth: MOVES_PER_MONTH,
    requestsPerMinute: PLENTY,
    wrongKeysPerMinute: PLENTY,
    trialsPerDay: PLENTY,
  },
};

/** The ledger's thread runs in this one, under the simulated clock. The option `now` would not date new versions. */
function runThreadsHere() {
  threads.Worker = class extends EventEmitter {
    constructor(script) {
      super();
      const port = (threads.parentPort = new EventEmitter());
      syncBuiltinESMExports();
      const started = import(script);
      this.postMessage = (data) => void started.then(() => port.emit('message', data));
      port.postMessage = (data) => queueMicrotask(() => this.emit('message', data));
    }

    terminate() {
      this.emit('exit');
    }
  };
  syncBuiltinESMExports();
}

/** With `database`, the URL of an empty one, the ledger is on PostgreSQL. */
export async function openService(dist, folder, database) {
  runThreadsHere();
  const issuer = await import(pathToFileURL(join(dist, 'issuer.js')));
  const { createService } = await import(pathToFileURL(join(dist, 'service.js')));
  const [file, empty, next, backup] = ['licenses', 'empty', 'next', 'backup'].map((name) => join(folder, `${name}.db`));
  const ledger = database ?? file;
  const { publicKey, privateKey } = keyPair('ec');
  // `loadSigner` would send each signature to the thread pool and back.
  const key = { key: createPrivateKey(privateKey), dsaEncoding: 'ieee-p1363' };
  const signer = { publicKey, sign: async (data, hash) => sign(hash, data, key) };
  // The database's clock is not simulated.
  const now = database && (() => Date.now());
  const app = await createService({ signer, ledger, now, config: CONFIG, adminToken: TOKEN });
  if (!database) copyFileSync(file, empty);

  async function send(method, url, payload, headers) {
    const type = payload && { 'content-type': 'application/json' };
    const reply = await app.inject({ method, url, payload, headers: { ...type, ...headers } });
    return { status: reply.statusCode, text: reply.body, body: reply.json() };
  }
  return {
    publicKey,
    post: (path, text) => send('POST', path, text),
    admin: (method, path, body) =>
      send(method, `/v1/admin/licenses${path}`, body && JSON.stringify(body), { authorization: `Bearer ${TOKEN}` }),
    /** Each history starts from an empty ledger, so that its seed alone replays it. */
    async reset() {
      if (database) return emptyTables(database);
      copyFileSync(empty, next);
      renameSync(next, ledger);
    },
    async backUp() {
      const open = await issuer.openLedger(ledger);
      await issuer.backUpLedger(open, next).finally(() => open.close());
      renameSync(next, backup);
    },
    async restore() {
      const { kept } = await issuer.restoreLedger(backup, ledger);
      renameSync(kept, join(folder, 'replaced.db'));
    },
    close: () => app.close(),
  };
}
