// The dashboard's pages on 1,000 and on 100,000 licenses, in a file and on a throw-away PostgreSQL cluster.
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSigner, restoreLedger } from 'licsign/issuer';
import { createService } from 'licsign/service';
import { cli } from '../scripts/project.js';
import { startCluster } from '../test/support/postgres/cluster.js';
import { ask, emptyDatabase } from '../test/support/postgres/databases.js';
import { ensure, mapValues, medians, milliseconds, node, print } from './measure.js';

const DAY = 86_400_000;
const SIZES = [1000, 100_000];
const ROUNDS = 7;
const PLANS = {
  atlas: { product: 'Atlas', days: 365, seats: 3 },
  borealis: { product: 'Borealis', days: 365, seats: 3 },
};

/** By name: the page, and what it must hold. */
const PAGES = {
  'the overview': ['', 'Ending soon'],
  'the first page': ['/licenses', '1–25 of'],
  'the last page by customer': ['/licenses?sort=customer&page=999999', 'Zoë'],
  'a status, a product and a plan': ['/licenses?status=running&product=Atlas&plan=atlas&sort=expiry', '1–25 of'],
  'a search for a name without its accents': ['/licenses?search=zoe+muller+777+it777@', '>1 license<'],
  'a search for a computer': ['/licenses?search=buro-770.', '>1 license<'],
  'a search that matches all': ['/licenses?search=example.com', '1–25 of'],
  'one license': ['/license?number=N770', 'Büro-770.'],
};

/** A third has expired, and the rest expire over two years. */
function issue(folder, ledger, size, privateKey) {
  const rows = Array.from({ length: size }, (_, index) => {
    const expiry = new Date(Date.now() + (((index * 7) % 1095) - 365) * DAY).toISOString().slice(0, 10);
    return `N${index},${expiry},${index % 3 ? 'Atlas' : 'Borealis'},Zoë Müller ${index},it${index}@example.com,3\n`;
  });
  writeFileSync(join(folder, 'orders.csv'), `number,expiry,product,licensee,email,seats\n${rows.join('')}`);
  const words = [cli, 'issue', '--from', 'orders.csv', '--out', 'out', '--ledger', ledger];
  node(words, { cwd: folder, env: { LICSIGN_PRIVATE_KEY: privateKey } });
  rmSync(join(folder, 'out'), { recursive: true });
}

/** Every tenth license gets a computer. */
async function activate(app, adminToken, size) {
  const seat = async (index) => {
    const { statusCode } = await app.inject({
      method: 'POST',
      url: `/v1/admin/licenses/N${index}/seats`,
      headers: { authorization: `Bearer ${adminToken}` },
      body: { machine: `pc-${index}`, name: `Büro-${index}.` },
    });
    ensure(statusCode === 200, 'an activation was refused');
  };
  for (let from = 0; from < size; from += 500)
    await Promise.all(Array.from({ length: 50 }, (_, step) => seat(from + step * 10)));
}

/** Gives a function that times one page. */
async function signIn(app, token) {
  const { cookies } = await app.inject({
    method: 'POST',
    url: '/admin/sign-in',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: `token=${token}`,
  });
  const headers = { cookie: `${cookies[0].name}=${cookies[0].value}` };
  return ([path, text]) =>
    milliseconds(async () => {
      const { body } = await app.inject({ url: `/admin${path}`, headers });
      ensure(body.includes(text), `/admin${path} lacks ${text}`);
    });
}

async function compare(title, ledgers, signer) {
  const adminToken = randomBytes(32).toString('hex');
  const [apps, desks, first] = [[], {}, {}];
  try {
    for (const [size, ledger] of ledgers) {
      const name = `${size.toLocaleString('en')} licenses`;
      const app = await createService({ signer, ledger, adminToken, config: { plans: PLANS }, logLevel: 'error' });
      apps.push(app);
      desks[name] = await signIn(app, adminToken);
      first[name] = await desks[name](PAGES['the first page']);
      await activate(app, adminToken, size);
      await desks[name](PAGES['one license']);
      // Autovacuum would do this within a minute.
      if (ledger.startsWith('postgres:')) await ask(ledger, 'VACUUM ANALYZE');
    }
    const [base] = Object.keys(desks);
    print(`${title}: cataloguing a ledger that the service has not seen`, 'ms', first, base);
    for (const [name, page] of Object.entries({ ...PAGES, 'all as CSV': ['/licenses.csv', 'N999,'] })) {
      const rivals = mapValues(desks, (time) => () => time(page));
      print(`${title}: ${name}`, 'ms', await medians(name in PAGES ? ROUNDS : 1, rivals), base);
    }
  } finally {
    await Promise.all(apps.map((app) => app.close()));
  }
}

export async function desk({ folder }) {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const signer = await loadSigner(pem);
  const [files, databases] = [new Map(), new Map()];
  const cluster = await startCluster();
  try {
    for (const size of SIZES) {
      files.set(size, join(folder, `desk-${size}.db`));
      issue(folder, files.get(size), size, pem);
      databases.set(size, (await emptyDatabase(cluster.url)).ledger);
      await restoreLedger(files.get(size), databases.get(size));
    }
    await compare('The dashboard on a file', files, signer);
    await compare('The dashboard on PostgreSQL', databases, signer);
  } finally {
    await cluster.remove();
  }
}
