// Databases, clusters and locks that last until the current test ends.
import { inspect } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { PASSWORD, startCluster } from './cluster.js';
import { ask, connectTo, emptyDatabase } from './databases.js';
import { holding } from '../../../src/issuer/ledger/postgres/transactions.ts';

/** Gives its URL. */
export async function newDatabase(cluster, how) {
  const { ledger, remove } = await emptyDatabase(cluster, how);
  onTestFinished(remove);
  return ledger;
}

export async function ownCluster(options) {
  const cluster = await startCluster(options);
  onTestFinished(() => cluster.remove());
  return cluster;
}

/** Another host in the middle of a change that holds `name`. Gives the function that ends it. */
export async function heldElsewhere(url, name) {
  const client = await connectTo(url);
  onTestFinished(() => client.end());
  await client.query('BEGIN');
  await client.query(holding(name));
  return () => client.query('COMMIT');
}

/** Resolves once that many of the database's sessions wait for a lock. */
export function untilWaiting(url, count = 1) {
  const sql = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
  return vi.waitUntil(async () => (await ask(url, sql)).length >= count, 30_000);
}

/** What a promise is rejected with, after checking that nothing in it shows the password. */
export async function failureOf(promise, password = PASSWORD) {
  const error = await promise.then(
    () => expect.unreachable('It did not fail.'),
    (thrown) => thrown,
  );
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain(password);
  return error;
}
