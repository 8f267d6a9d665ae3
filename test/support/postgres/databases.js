// Empty databases in a running cluster. LICSIGN_TEST_POSTGRES is the URL of the one that tests share.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { serverProgram } from './cluster.js';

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

/** Leaves a ledger as if it were new. */
export async function emptyTables(url) {
  const sql = `SELECT string_agg('licsign.' || tablename, ',') AS names FROM pg_tables
    WHERE schemaname = 'licsign' AND tablename <> 'ledger_version'`;
  const [{ names }] = await ask(url, sql);
  await ask(url, `TRUNCATE ${names} RESTART IDENTITY`);
}

/** pg_dump's SQL for a ledger. It is the same for the same rows, and needs no psql to load. */
export function dumpOf(url) {
  const flags = ['--schema=licsign', '--column-inserts', '--no-owner', '--no-privileges'];
  const dump = execFileSync(serverProgram('pg_dump'), [url, ...flags], { encoding: 'utf8', maxBuffer: 2 ** 28 });
  return dump.replace(/^\\(un)?restrict .*\n/gm, '');
}
