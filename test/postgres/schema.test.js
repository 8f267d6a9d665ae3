import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/issuer/ledger/file/connection.ts';
import { openPostgres } from '../../src/issuer/ledger/postgres/open.ts';
import { MIGRATIONS, TABLES } from '../../src/issuer/ledger/postgres/schema.ts';
import { migrate } from '../../src/issuer/ledger/file/schema.ts';
import { all } from '../../src/issuer/ledger/steps.ts';
import { workspace } from '../support/cli.js';
import { ask, sharedCluster } from '../support/postgres/databases.js';
import { failureOf, newDatabase } from '../support/postgres/ledgers.js';
import { behindPooler } from '../support/postgres/pooler.js';
import { shapeOfFile, shapeOfPostgres } from '../support/postgres/shapes.js';
import { storeAt } from '../support/store-suite.js';

const opened = async (url, migrations, options) =>
  (await openPostgres(url, { create: true, timeout: 30_000, ...options }, migrations)).close();

test('both kinds of ledger have the same tables, columns, keys and indexes', async () => {
  const file = await connect(workspace().path('licenses.db'));
  onTestFinished(() => file.close());
  migrate(file);
  const url = await newDatabase();
  await opened(url);
  const shape = await shapeOfPostgres(url);
  expect(shape).toEqual(shapeOfFile(file));
  expect(Object.keys(shape).sort()).toEqual([...TABLES].sort());
});

test.each([
  ['directly', (url) => url],
  ['through a pooler', behindPooler],
])('hosts that start together %s run each step once', async (_, through) => {
  const url = await through(await newDatabase());
  const told = [];
  const options = { onCreated: () => told.push('created'), onWarning: (message) => told.push(message) };
  const together = (migrations) => Promise.all(Array.from({ length: 6 }, () => opened(url, migrations, options)));
  await together(MIGRATIONS);
  await together([...MIGRATIONS, "INSERT INTO events (number, kind, at) VALUES ('step', 'issue', '')"]);
  expect(told).toEqual(['created', expect.stringContaining(`schema version ${MIGRATIONS.length + 1}`)]);
  expect(await ask(url, 'SELECT number FROM licsign.events')).toEqual([{ number: 'step' }]);
  expect((await failureOf(opened(url))).message).toContain('from a newer licsign');
});

test('a step that fails leaves the ledger as it was', async () => {
  const url = await newDatabase();
  await opened(url);
  const before = await shapeOfPostgres(url);
  await failureOf(opened(url, [...MIGRATIONS, 'ALTER TABLE events ADD more bigint', 'ALTER TABLE events DROP absent']));
  expect(await shapeOfPostgres(url)).toEqual(before);
  await opened(url);
});

test('without `create`, an empty database is no-ledger and stays empty', async () => {
  const url = await newDatabase();
  expect(await failureOf(storeAt(url, { create: false }))).toMatchObject({ code: 'no-ledger' });
  expect(await ask(url, "SELECT 1 FROM pg_namespace WHERE nspname = 'licsign'")).toEqual([]);
});

test('the tables of the vendor’s app are left alone, whatever their names', async () => {
  const url = await newDatabase();
  await ask(url, "CREATE TABLE licenses AS SELECT 'theirs' AS number");
  expect(await (await storeAt(url)).read(() => all('SELECT number FROM licenses'))).toEqual([]);
  expect(await ask(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).toHaveLength(1);

  const taken = await newDatabase();
  await ask(taken, 'CREATE SCHEMA licsign; CREATE TABLE licsign.events ()');
  expect((await failureOf(storeAt(taken))).message).toContain('another program has tables');
});

/** A new database, by its administrator's `url` and by the `own` one of a user who has no rights in it. */
async function withStranger() {
  const user = `user_${crypto.randomUUID().slice(0, 8)}`;
  await ask(sharedCluster(), `CREATE ROLE ${user} LOGIN PASSWORD 'example'`);
  onTestFinished(() => ask(sharedCluster(), `DROP ROLE ${user}`));
  const url = await newDatabase();
  return { user, url, own: Object.assign(new URL(url), { username: user, password: 'example' }).href };
}

test('a user needs no more than to own the schema', async () => {
  const { user, url, own } = await withStranger();
  expect((await failureOf(storeAt(own))).message).toContain('own the database, or the schema licsign');
  await ask(url, `CREATE SCHEMA licsign AUTHORIZATION ${user}`);
  const store = await storeAt(own);
  expect(await store.write(() => all('SELECT number FROM licenses'))).toEqual([]);
  await store.purge();
});

test('a user whose tables another made is told so, and is never told that they were vacuumed', async () => {
  const { user, url, own } = await withStranger();
  await ask(url, `CREATE SCHEMA licsign AUTHORIZATION ${user}`);
  await storeAt(url);
  expect((await failureOf(storeAt(own))).message).toContain('any tables that are in that schema');
  await ask(url, `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA licsign TO ${user}`);
  const store = await storeAt(own);
  expect((await failureOf(store.purge())).message).toMatch(/may not vacuum.*any tables that are in that schema/);
  await ask(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} OWNER TO ${user}`);
  await store.purge();
});
