// With LICSIGN_TEST_LEDGER=postgres, each workspace's ledger is a database in the shared cluster.
import { execFileSync } from 'node:child_process';
import { onTestFinished, test } from 'vitest';
import { serverProgram } from './cluster.js';
import { databaseIn, sharedCluster } from './databases.js';

export const onPostgres = process.env.LICSIGN_TEST_LEDGER === 'postgres';

/** For a test that is about the ledger's file. */
export const testOnFile = test.skipIf(onPostgres);

/** Gives a function that gives the URL. A workspace cannot wait, and many need no ledger, so psql makes it at first use. */
export function databaseForTest() {
  const { ledger, name, remove } = databaseIn(sharedCluster());
  let isMade = false;
  onTestFinished(() => isMade && remove());
  return () => {
    if (!isMade) execFileSync(serverProgram('psql'), [sharedCluster(), '-Xqc', `CREATE DATABASE ${name}`]);
    isMade = true;
    return ledger;
  };
}
