// The whole job in a temporary folder. Fails if any step ends otherwise than it should.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { cli, root } from './project.js';

const folder = mkdtempSync(join(tmpdir(), 'licsign-demo-'));
const env = {
  ...process.env,
  LICSIGN_PASSPHRASE: randomUUID(),
  LICSIGN_PRIVATE_KEY: '',
  LICSIGN_LEDGER: '',
  LICSIGN_ADMIN_TOKEN: '',
};
const write = (name, text) => writeFileSync(join(folder, name), text);
const terms = (expiry) =>
  `<root>\n  <lic>\n    <number>19834209</number>\n    <expiry>${expiry}</expiry>\n  </lic>\n</root>\n`;

function announce(comment, line) {
  console.log(`\n# ${comment}\n$ ${line}`);
}

function run(script, words, expected) {
  const { status } = spawnSync(process.execPath, [script, ...words], { cwd: folder, env, stdio: 'inherit' });
  if (status !== expected) throw new Error(`That step ended with status ${status}, not ${expected}.`);
}

function step(comment, command, expected = 0) {
  announce(comment, `licsign ${command}`);
  run(cli, command.split(' '), expected);
}

function startApp(comment, words, expected = 0) {
  announce(comment, `node demo-app.js ${words.join(' ')}`);
  run(join(root, 'scripts/demo-app.js'), words, expected);
}

function activationKey(number) {
  announce('Get the key that the customer types', `licsign activation-key ${number}`);
  const key = execFileSync(process.execPath, [cli, 'activation-key', number], {
    cwd: folder,
    env,
    encoding: 'utf8',
  }).trim();
  console.log(key);
  return key;
}

/** Runs `job` with the service's address, and gives that address once the service has stopped. */
async function withService(job) {
  const words = ['serve', '--port', '0', '--log-level', 'warn'];
  announce('Start the service on a free port', `licsign ${words.join(' ')} &`);
  const service = spawn(process.execPath, [cli, ...words], { cwd: folder, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const stopped = once(service, 'close');
  try {
    const { value: line } = await createInterface({ input: service.stdout })[Symbol.asyncIterator]().next();
    if (line === undefined) throw new Error('The service did not start.');
    console.log(line);
    const url = line.replace('Listening on ', '');
    job(url);
    announce('Stop the service', `kill ${service.pid}`);
    return url;
  } finally {
    service.kill();
    await stopped;
  }
}

try {
  step('Make a key pair', 'keygen');
  write('terms.xml', terms(`${new Date().getUTCFullYear() + 1}-12-31`));
  step('Sign a license', 'sign terms.xml --out license.xml');
  step('Check it with the public key', 'verify license.xml');
  write('tampered.xml', readFileSync(join(folder, 'license.xml'), 'utf8').replace('<expiry>2', '<expiry>3'));
  step('A copy with one digit changed is refused', 'verify tampered.xml', 1);
  write('old-terms.xml', terms('02/02/2002'));
  step('Sign one that ended in 2002', 'sign old-terms.xml --out expired.xml');
  step('It is refused too', 'verify expired.xml', 1);

  step(
    'Sell three seats that check in monthly',
    'issue --number 1001 --product AtlasDemo --days 365 --seats 3 --check-in-days 30 --out 1001.xml',
  );
  const key = activationKey('1001');
  const address = await withService((url) => {
    startApp('The app has no license yet', [url], 1);
    startApp('The customer types the key', [url, key]);
  });
  startApp('The app still starts', [address]);
  console.log('\nEvery step ended as it should.');
} finally {
  rmSync(folder, { recursive: true });
}
