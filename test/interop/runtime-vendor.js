import { cpSync, readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { jsonLines } from '../support/cli.js';
import { fixturePath } from '../support/fixtures.js';

/**
 * A vendor's first day. `licsign` runs the CLI in `space` with a list of words, fails unless it succeeds, and gives its
 * standard output. Leaves activated.xml bound to the fingerprint that `fingerprintFlags` give, and returns that.
 */
export function expectVendorToWork(space, licsign, fingerprintFlags = '--id example') {
  const run = (command) => licsign(command.split(' '));
  run('keygen --no-passphrase');
  run('issue --number 1 --product Atlas --days 30 --seats 2 --out seats.xml');
  space.write(
    'orders.csv',
    'number,product,licensee,expiry\r\n2,Atlas,Škoda (example),never\r\n3,Atlas,Example,never\r\n',
  );
  run('issue --from orders.csv --out licenses');
  expect(readdirSync(space.path('licenses')).filter((name) => name.endsWith('.xml'))).toHaveLength(2);
  const listed = jsonLines(run('list --json'));
  expect(listed.map(({ number }) => number).sort()).toEqual(['1', '2', '3']);
  expect(listed.find(({ number }) => number === '2').licensee).toBe('Škoda (example)');

  const machine = run(`fingerprint --product Atlas ${fingerprintFlags}`.trim()).trim();
  run(`activate 1 --machine ${machine} --out activated.xml`);
  expect(jsonLines(run(`verify activated.xml --machine ${machine} --json`))[0].status).toBe('valid');

  cpSync(fixturePath(''), space.path('fixtures'), { recursive: true });
  run('verify --manifest fixtures/manifest.json');
  return machine;
}
