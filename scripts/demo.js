// The whole job in a temporary folder. Fails if any step ends otherwise than it should.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cli } from './project.js';

const folder = mkdtempSync(join(tmpdir(), 'licsign-demo-'));
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('LICSIGN_')));
const write = (name, text) => writeFileSync(join(folder, name), text);
const terms = (expiry) =>
  `<root>\n  <lic>\n    <number>19834209</number>\n    <expiry>${expiry}</expiry>\n  </lic>\n</root>\n`;

function step(comment, command, expected = 0) {
  console.log(`\n# ${comment}\n$ licsign ${command}`);
  const { status } = spawnSync(process.execPath, [cli, ...command.split(' ')], { cwd: folder, env, stdio: 'inherit' });
  if (status !== expected) throw new Error(`That step ended with status ${status}, not ${expected}.`);
}

try {
  step('Make a key pair, plans and a small app', 'init --product AtlasDemo --support help@example.com --yes');
  write('terms.xml', terms(`${new Date().getUTCFullYear() + 1}-12-31`));
  step('Sign a license', 'sign terms.xml --out license.xml');
  step('Check it with the public key', 'verify license.xml');
  write('tampered.xml', readFileSync(join(folder, 'license.xml'), 'utf8').replace('<expiry>2', '<expiry>3'));
  step('A copy with one digit changed is refused', 'verify tampered.xml', 1);
  write('old-terms.xml', terms('02/02/2002'));
  step('Sign one that ended in 2002', 'sign old-terms.xml --out expired.xml');
  step('It is refused too', 'verify expired.xml', 1);

  step('Sell a license through a shop, with online activation', 'rehearse');
  console.log('\nEvery step ended as it should.');
} finally {
  rmSync(folder, { recursive: true });
}
