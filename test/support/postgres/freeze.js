// Prints the frozen ledger for today's PostgreSQL schema, with the records of a frozen ledger file. Build first.
//
//     node test/support/postgres/freeze.js ledger-v5.db > fixtures/ledger-postgres-v1.sql
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { restoreLedger } from 'licsign/issuer';
import { fixturePath } from '../fixtures.js';
import { startCluster } from './cluster.js';
import { dumpOf, emptyDatabase } from './databases.js';

const [, , source] = process.argv;
const folder = mkdtempSync(join(tmpdir(), 'licsign-freeze-'));
const cluster = await startCluster();
try {
  const { ledger } = await emptyDatabase(cluster.url);
  copyFileSync(fixturePath(source), join(folder, source));
  await restoreLedger(join(folder, source), ledger);
  process.stdout.write(`-- The records of ${source}\n${dumpOf(ledger)}`);
} finally {
  await cluster.remove();
  rmSync(folder, { recursive: true });
}
