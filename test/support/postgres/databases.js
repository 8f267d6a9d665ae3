// Empty databases in a running cluster. LICSIGN_TEST_POSTGRES is the URL of the one that tests share.
import { randomBytes } from 'node:crypto';
import pg from 'pg';

export const sharedCluster = () => process.env.LICSIGN_TEST_POSTGRES;

export async function connectTo(url) {
  const client = new pg.Client(url).on('error', () => {});
  return client.connect();
}

/** Gives the rows of one statement, on a connection of its own. */
export async function ask(url, sql, values) {
  const client = await connectTo(url);
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** A name for a database that is yet to be made. */
export function databaseIn(cluster) {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const ledger = Object.assign(new URL(cluster), { pathname: name }).href;
  return { ledger, name, remove: () => ask(cluster, `DROP DATABASE ${name} WITH (FORCE)`) };
}

/** `how` follows CREATE DATABASE and the name. */
export async function emptyDatabase(cluster = sharedCluster(), how = '') {
  const database = databaseIn(cluster);
  await ask(cluster, `CREATE DATABASE ${database.name} ${how}`);
  return database;
}

export const atPort = (url, port) => Object.assign(new URL(url), { port }).href;
