import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openLedger } from '../../src/issuer/index.ts';
import { createVerifier } from '../../src/verifier/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

test('10,000 rows, killed midway and run again, are issued exactly once', async () => {
  const space = workspace(acme);
  const rows = Array.from({ length: 10_000 }, (_, index) => (index % 2 ? `${index},Customer ${index}` : ',No number'));
  space.write('orders.csv', `number,licensee\n${rows.join('\n')}`);
  const command = 'issue --from orders.csv --out out --days 30';
  const files = () => (existsSync(space.path('out')) ? readdirSync(space.path('out')) : []);

  const { child, done } = space.start(command);
  await vi.waitUntil(() => files().length > 1000, { timeout: 200_000, interval: 10 });
  child.kill('SIGKILL');
  await done;
  expect(files().length).toBeLessThan(10_000);
  space.write(`out/.licsign-${child.pid}-abc.tmp`, 'half a file');
  space.ok(command);

  const verifier = createVerifier({ publicKey: acme.publicKey });
  const results = await Promise.all(files().map((name) => verifier.verify(space.bytes(`out/${name}`))));
  expect(results.filter(({ valid }) => valid)).toHaveLength(10_000);
  const numbers = results.map(({ license }) => license.number).sort();
  for (const filter of ['', '--expiring 31'])
    expect(
      jsonLines(space.ok(`list --json ${filter}`))
        .map(({ number }) => number)
        .sort(),
    ).toEqual(numbers);
});

test('a backup taken during a 10,000-row job restores whole', async () => {
  const space = workspace(acme);
  space.write(
    'orders.csv',
    `number\n${Array.from({ length: 10_000 }, (_, row) => `n${String(row).padStart(5, '0')}`).join('\n')}`,
  );
  const job = space.start('issue --from orders.csv --out out --days 1');
  while (!existsSync(space.path('out/n00000.xml')) && job.child.exitCode === null) await sleep(10);
  expect(await space.start('backup --out copy.db').done).toBe(0);
  expect(await job.done).toBe(0);
  space.ok('restore copy.db --ledger other.db');
  const restored = await openLedger(space.path('other.db'));
  onTestFinished(() => restored.close());
  const entries = [...restored.list()];
  expect(entries.length).toBeGreaterThan(0);
  expect(entries.filter(({ license, text }) => text !== space.read(`out/${license.number}.xml`))).toEqual([]);
});
