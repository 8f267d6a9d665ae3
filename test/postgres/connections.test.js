// What a store does about locks, settings and a network that fails.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { all, clock, first, hold, run } from '../../src/issuer/ledger/steps.ts';
import { tryWriting } from '../../src/issuer/ledger/try-store.ts';
import { closedPort } from '../support/network.js';
import { PASSWORD } from '../support/postgres/cluster.js';
import { ask, atPort, connectTo, sharedCluster } from '../support/postgres/databases.js';
import { failureOf, heldElsewhere, newDatabase, untilWaiting } from '../support/postgres/ledgers.js';
import { behindPooler } from '../support/postgres/pooler.js';
import { relayTo } from '../support/postgres/relay.js';
import { storeAt } from '../support/store-suite.js';

function* note(name) {
  yield* hold('license', name);
  yield* run("INSERT INTO events (number, kind, at) VALUES (?, 'issue', '')", name);
}

const noted = async (store) => (await store.read(() => all('SELECT number FROM events'))).map(({ number }) => number);

const alter = (url, setting) => ask(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET ${setting}`);

test('two licenses never wait for each other, though more changes wait for one than there are connections', async () => {
  const url = await newDatabase();
  const store = await storeAt(`${url}?connection_limit=2`);
  const release = await heldElsewhere(url, 'license A');
  const waiting = Array.from({ length: 30 }, () => store.write(() => note('A')));
  await untilWaiting(url);
  await store.write(() => note('B'));
  expect(await noted(store)).toEqual(['B']);
  await release();
  await Promise.all(waiting);
  expect(await noted(store)).toHaveLength(31);
});

test.each([0, 200])('a lock that outlasts a timeout of %i is ledger-busy, with nothing changed', async (timeout) => {
  const url = await newDatabase();
  const store = await storeAt(url, { timeout });
  const release = await heldElsewhere(url, 'license A');
  const failures = await Promise.all([1, 2, 3].map(() => failureOf(store.write(() => note('A')))));
  expect(failures.map(({ code }) => code)).toEqual(Array(3).fill('ledger-busy'));
  await release();
  await store.write(() => note('A'));
  expect(await noted(store)).toEqual(['A']);
});

test('a read that meets a long restore is ledger-busy, and leaves no session waiting', async () => {
  const url = await newDatabase();
  const store = await storeAt(url, { timeout: 200 });
  const restoring = await connectTo(url);
  onTestFinished(() => restoring.end());
  await restoring.query('BEGIN; LOCK licsign.events');
  expect(await failureOf(noted(store))).toMatchObject({ code: 'ledger-busy' });
  expect(await ask(url, "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'licsign.events'::regclass")).toEqual(
    [],
  );
});

test.each([
  ['read committed', 'directly'],
  ['repeatable read', 'directly'],
  ['serializable', 'through a pooler'],
])('a read that waited for a restore sees its rows, where the default is %s, %s', async (level, way) => {
  const url = await newDatabase();
  await alter(url, `default_transaction_isolation = '${level}'`);
  const store = await storeAt(way === 'directly' ? url : await behindPooler(url));
  await store.write(() => note('A'));
  const restoring = await connectTo(url);
  onTestFinished(() => restoring.end());
  await restoring.query(`BEGIN; LOCK licsign.ledger_version; TRUNCATE licsign.events CASCADE;
    INSERT INTO licsign.events (number, kind, at) VALUES ('A', 'issue', '')`);
  const reading = noted(store);
  await untilWaiting(url);
  await restoring.query('COMMIT');
  expect(await reading).toEqual(['A']);
});

test('a deadlock is run again, and each change is recorded once', async () => {
  const url = await newDatabase();
  const store = await storeAt(url);
  const release = await heldElsewhere(url, 'license C');
  let runs = 0;
  const crossing = (one, other) =>
    store.write(function* () {
      runs++;
      for (const name of [one, 'C', other]) yield* note(name);
    });
  const both = [crossing('A', 'B'), crossing('B', 'A')];
  await untilWaiting(url, 2);
  await release();
  await Promise.all(both);
  expect(runs).toBeGreaterThan(2);
  expect((await noted(store)).sort().join('')).toBe('AABBCC');
});

test('a change that holds more than the server has locks for still waits for each holder', async () => {
  const url = await newDatabase();
  const [store, other] = [await storeAt(url), await storeAt(url)];
  const release = await heldElsewhere(url, 'gate');
  const earlier = other.write(function* () {
    yield* note('49999');
    yield { kind: 'hold', name: 'gate' };
  });
  await untilWaiting(url);
  const seen = store.write(function* () {
    for (let number = 0; number < 50_000; number++) yield* hold('license', number);
    return yield* all('SELECT number FROM events');
  });
  await untilWaiting(url, 2);
  await release();
  await earlier;
  expect(await seen).toEqual([{ number: '49999' }]);
});

test('a change is flushed and sees the last holder, whatever the database’s defaults', async () => {
  const url = await newDatabase();
  const settings = () =>
    first("SELECT current_setting('synchronous_commit') AS commit, current_setting('transaction_isolation') AS level");
  await alter(url, 'synchronous_commit = off');
  await alter(url, "default_transaction_isolation = 'repeatable read'");
  expect(await (await storeAt(url)).write(settings)).toEqual({ commit: 'on', level: 'read committed' });
  await alter(url, 'synchronous_commit = remote_apply');
  expect((await (await storeAt(url)).write(settings)).commit).toBe('remote_apply');
});

test('statements are prepared on a direct connection, and never behind a pooler', async () => {
  const url = await newDatabase();
  const prepared = () => all('SELECT name FROM pg_prepared_statements');
  expect(await (await storeAt(url)).read(prepared)).not.toEqual([]);
  expect(await (await storeAt(await behindPooler(url))).read(prepared)).toEqual([]);
});

test('the time is the database’s, however wrong this host’s is, and a change reads it after its locks', async () => {
  const url = await newDatabase();
  const trueNow = Date.now.bind(Date);
  vi.spyOn(Date, 'now').mockImplementation(() => trueNow() + 3_600_000);
  onTestFinished(() => vi.restoreAllMocks());
  const store = await storeAt(url);
  expect(Math.abs(store.now() - trueNow())).toBeLessThan(60_000);

  const release = await heldElsewhere(url, 'license A');
  const time = store.write(function* () {
    yield* hold('license', 'A');
    return yield* clock();
  });
  await untilWaiting(url);
  await sleep(5);
  const released = store.now();
  await release();
  expect(await time).toBeGreaterThanOrEqual(released);
});

test('a connection that is lost before COMMIT is tried again', async () => {
  const relay = await relayTo(await newDatabase());
  const store = await storeAt(relay.url);
  relay.cutAfter = 'licsign.settings';
  await store.write(function* () {
    yield* note('A');
    yield* all('SELECT 1 FROM settings');
  });
  expect([relay.cutAfter, await noted(store)]).toEqual([undefined, ['A']]);
});

test('a COMMIT whose answer is lost is not run again, and the error says that it may be recorded', async () => {
  const relay = await relayTo(await newDatabase());
  const store = await storeAt(relay.url);
  relay.cutAfter = 'COMMIT\0';
  const failure = await failureOf(store.write(() => note('A')));
  expect(failure).toMatchObject({ code: 'ledger-failed', message: expect.stringContaining('may or may not') });
  expect(await noted(store)).toEqual(['A']);
});

test('a network that goes silent fails a query, and the store recovers with it', async () => {
  const relay = await relayTo(await newDatabase());
  const store = await storeAt(relay.url, { timeout: 100 });
  relay.state = 'silent';
  const [onOpen, onNew] = await Promise.all([
    failureOf(noted(store)),
    failureOf(storeAt(`${relay.url}?connect_timeout=1`)),
  ]);
  expect(onOpen.message).toContain('did not answer in time');
  expect(onNew.message).toContain('cannot be reached');
  relay.state = 'up';
  expect(await noted(store)).toEqual([]);
});

test('of several hosts in the URL, one that answers is used', async () => {
  const url = await newDatabase();
  const store = await storeAt(url.replace('@', `@127.0.0.1:${await closedPort()},`));
  expect(await noted(store)).toEqual([]);
});

test('a value too long for an index is refused as the caller’s fault', async () => {
  const store = await storeAt(await newDatabase());
  const long = Array.from({ length: 400 }, () => crypto.randomUUID()).join('');
  expect(await failureOf(store.write(() => note(long)))).toMatchObject({ code: 'invalid-option' });
  expect(await store.read(() => all('SELECT 1 FROM events WHERE number = ?', long))).toEqual([]);
});

test.each([
  ['a wrong password', async () => sharedCluster().replace(PASSWORD, `${PASSWORD}2`), 'the password is wrong'],
  ['no password', async () => sharedCluster().replace(`:${PASSWORD}`, ''), 'asks for a password'],
  ['a missing database', async () => `${sharedCluster()}_absent`, 'no such database'],
  ['a closed port', async () => atPort(sharedCluster(), await closedPort()), 'cannot be reached'],
  ['a server without TLS', async () => `${sharedCluster()}?sslmode=require`, 'offers no TLS'],
  [
    'another encoding',
    () => newDatabase(undefined, "TEMPLATE template0 ENCODING 'LATIN1' LOCALE_PROVIDER libc"),
    'is not UTF8',
  ],
])('%s is named as the cause', async (_, urlOf, cause) => {
  const failure = await failureOf(storeAt(await urlOf()));
  expect(failure).toMatchObject({ code: 'ledger-failed', message: expect.stringContaining(cause) });
});

test('a read-only database is read, and says why it records nothing', async () => {
  const url = await newDatabase();
  await storeAt(url);
  await alter(url, 'default_transaction_read_only = on');
  const store = await storeAt(url);
  expect(await noted(store)).toEqual([]);
  expect((await failureOf(store.write(() => note('A')))).message).toContain('is read-only');
  expect((await failureOf(tryWriting(store))).message).toContain('is read-only');
});
