import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { strToU8, zipSync } from 'fflate';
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

const each = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('');

function workbook() {
  const row = (...cells) =>
    `<row>${cells.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join('')}</row>`;
  const rows = each(200_000, (index) => row(index, `Customer ${index}`, `customer${index}@example.com`));
  return zipSync({
    'xl/workbook.xml': strToU8('<workbook><sheets><sheet name="A" r:id="A"/></sheets></workbook>'),
    'xl/_rels/workbook.xml.rels': strToU8('<Relationships><Relationship Id="A" Target="A.xml"/></Relationships>'),
    'xl/A.xml': strToU8(`<worksheet><sheetData>${row('number', 'licensee', 'email')}${rows}</sheetData></worksheet>`),
  });
}

const order = (index) => `<order number="${index}" status="paid">
  <customer>
    <name>Customer ${index}</name>
    <email>customer${index}@example.com</email>
  </customer>
</order>
`;

test.each([
  ['a workbook of 200,000 rows', workbook, 'Checked 200000 rows: no faults'],
  ['31 MB of XML', () => `<orders>${each(210_000, order)}</orders>`, 'Checked 210000 rows: no faults'],
  ['XML of tiny elements', () => `<orders>${'<a/>'.repeat(8_000_000)}</orders>`, 'more than 1,500,000 elements'],
])('%s does not exhaust a heap of 512 MB', (_, contents, outcome) => {
  const space = workspace();
  space.write('orders', contents());
  const env = { NODE_OPTIONS: '--max-old-space-size=512' };
  expect(space.run('issue --from orders --days 1 --dry-run --no-ledger', { env }).stderr).toContain(outcome);
});
