// Backups and restores, which also move a vendor between a file and PostgreSQL.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { activationKey, backUpLedger, issueLicense, openLedger, restoreLedger } from '../../src/issuer/index.ts';
import { restoredThrough } from '../../src/issuer/ledger/restored.ts';
import { run } from '../../src/issuer/ledger/steps.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { workspace } from '../support/cli.js';
import { fixture, fixturePath } from '../support/fixtures.js';
import { ask, dumpOf } from '../support/postgres/databases.js';
import { failureOf, newDatabase } from '../support/postgres/ledgers.js';
import { behindPooler } from '../support/postgres/pooler.js';
import { rowsOfFile, shapeOfPostgres } from '../support/postgres/shapes.js';
import { startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const frozen = (pattern) => readdirSync(fixturePath('')).filter((name) => pattern.test(name));
const FILES = frozen(/^ledger-v\d+\.db$/);

async function opened(location) {
  const ledger = await openLedger(location);
  onTestFinished(() => ledger.promises.close());
  const issue = (number) => issueLicense({ number, expiry: 'never' }, { signer: acme.signer, ledger });
  return { ledger, issue, store: storeOf(ledger) };
}

/** The rows of a backup, without what a restore notes of itself and the ways in that it never carries over. */
async function recordsOf(location) {
  const path = workspace().path('backup.db');
  await backUpLedger((await opened(location)).ledger, path);
  const rows = await rowsOfFile(path);
  const settings = rows.settings.filter(({ name }) => name !== 'restored-through');
  return { ...rows, settings, tokens: undefined, sessions: undefined };
}

test.each(FILES)('the frozen %s goes to PostgreSQL and back with nothing changed', async (name) => {
  const space = workspace();
  const before = await recordsOf(space.write('upgraded.db', fixture(name)));
  const url = await newDatabase();
  expect(await restoreLedger(space.write(name, fixture(name)), url)).toMatchObject({
    licenses: before.licenses.length,
    kept: null,
  });
  const { ledger, issue, store } = await opened(url);
  await backUpLedger(ledger, space.path('backup.db'));
  await restoreLedger(space.path('backup.db'), space.path('back.db'));
  expect(await recordsOf(space.path('back.db'))).toEqual(before);
  expect(statSync(space.path('backup.db')).mode & 0o777).toBe(0o600);

  const file = (await opened(space.path('upgraded.db'))).ledger;
  for (const { number } of before.licenses) {
    expect(await ledger.promises.get(number)).toEqual(file.get(number));
    expect(await ledger.promises.history(number)).toEqual(file.history(number));
  }
  const last = Math.max(...before.events.map(({ id }) => id));
  await issue('after');
  expect(await store.read(restoredThrough)).toBe(last);
  expect(await ask(url, "SELECT id::int FROM licsign.events WHERE number = 'after'")).toEqual([{ id: last + 1 }]);
});

const freshlyFrozen = () =>
  workspace().execOk(process.execPath, [join(root, 'test/support/postgres/freeze.js'), FILES.at(-1)]);

test.each([
  ...frozen(/^ledger-postgres-v\d+\.sql$/).map((name) => [`the frozen ${name}`, () => fixture(name).toString()]),
  ['what freeze.js prints', freshlyFrozen],
])('%s opens whole, with today’s schema', async (_, sqlOf) => {
  const sql = sqlOf();
  const [, source] = /^-- The records of (.*)/.exec(sql);
  const [url, fresh] = [await newDatabase(), await newDatabase()];
  await ask(url, sql);
  expect(await recordsOf(url)).toEqual(await recordsOf(workspace().write(source, fixture(source))));
  await opened(fresh);
  expect(await shapeOfPostgres(url)).toEqual(await shapeOfPostgres(fresh));
});

test('more rows than a batch, and any text, go there and back through PgBouncer', async () => {
  const path = workspace().path('licenses.db');
  const odd = ['a\0b', '\x01\x01', '\\u0000', '"\'\\', '\r\n\t', '😀\u2028\uffff', ''];
  const { store } = await opened(path);
  await store.write(function* () {
    for (let id = 1; id <= 1000; id++) {
      const text = odd[id % odd.length];
      const sql =
        "INSERT INTO shop_events (id, digest, shop, received_at, state, fact) VALUES (?, ?, '', ?, 'done', ?)";
      yield* run(sql, id * 3, text + id, 2 ** 53 - id, text);
      yield* run('INSERT INTO shop_refs (ref, event_id) VALUES (?, ?)', text, id * 3);
    }
  });
  const url = await behindPooler(await newDatabase());
  await restoreLedger(path, url);
  const there = await recordsOf(url);
  expect(there.shop_refs).toHaveLength(1000);
  expect(there).toEqual(await recordsOf(path));
});

test('a restore keeps what it replaces and names what is lost, and a running service goes on', async () => {
  const url = await newDatabase();
  const { space, admin, issue } = await startService(acme, { ledger: url });
  const { ledger, ...own } = await opened(url);
  for (const number of ['1', '2', '3']) await own.issue(number);
  await backUpLedger(ledger, space.path('backups/monday.db'));
  await ledger.promises.revoke('1');
  await activationKey('2', { ledger, replace: true });
  await own.issue('4');
  const before = await recordsOf(url);

  const { kept, changedSince } = await restoreLedger(space.path('backups/monday.db'), url);
  expect(changedSince).toEqual(['1', '2', '4']);
  expect(kept).toContain(space.path('backups/licenses.replaced-'));
  expect(await recordsOf(kept)).toEqual(before);
  expect(readdirSync(space.path('backups'))).toHaveLength(2);
  expect((await issue({ number: '5', plan: 'pro' })).number).toBe('5');
  const { licenses } = await admin('GET', '');
  expect(licenses.map(({ number, status }) => `${number} ${status}`).join()).toBe('1 valid,2 valid,3 valid,5 valid');
});

test('a restore that fails half way changes nothing, not even the next id', async () => {
  const space = workspace();
  const long = Array.from({ length: 400 }, () => crypto.randomUUID()).join('');
  const { store } = await opened(space.path('backup.db'));
  await store.write(() => run("INSERT INTO settings (name, value) VALUES (?, '')", long));
  const url = await newDatabase();
  await (await opened(url)).issue('1');
  const before = dumpOf(url);
  expect((await failureOf(restoreLedger(space.path('backup.db'), url))).message).toContain('too long');
  expect((await failureOf(restoreLedger(space.write('notes.txt', 'text'), url))).message).toContain('no ledger');
  expect((await failureOf(restoreLedger(url, space.path('backup.db')))).message).toContain('A backup is a file');
  expect([dumpOf(url), readdirSync(space.folder).sort()]).toEqual([before, ['backup.db', 'notes.txt']]);
});

test('under load, a backup is of one moment, and a restore loses no answered change', async () => {
  const space = workspace();
  const url = await newDatabase();
  const { ledger, issue } = await opened(url);
  const answered = [];
  let isDone = false;
  const load = ['a', 'b', 'c'].map(async (name) => {
    for (let count = 0; !isDone && count < 2000; count++) answered.push((await issue(name + count)).license.number);
  });
  await expect.poll(() => answered.length, { timeout: 30_000 }).toBeGreaterThan(5);
  await backUpLedger(ledger, space.path('backup.db'));
  const { kept } = await restoreLedger(space.path('backup.db'), url).finally(() => (isDone = true));
  await Promise.all(load);

  const backup = await rowsOfFile(space.path('backup.db'));
  expect(backup.events).toHaveLength(backup.licenses.length);
  const known = [...(await rowsOfFile(kept)).licenses, ...(await recordsOf(url)).licenses].map(({ number }) => number);
  expect(answered.filter((number) => !known.includes(number))).toEqual([]);
});
