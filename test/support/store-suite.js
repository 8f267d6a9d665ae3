// What every store must do. test/issuer/store.test.js runs it on a file, and test/postgres on PostgreSQL.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/issuer/ledger/open.ts';
import { addShopEvent, claimEvent, releaseEvent } from '../../src/issuer/ledger/shop-events.ts';
import { all, clock, first, hold, insert, run } from '../../src/issuer/ledger/steps.ts';
import { workspace } from './cli.js';

export async function storeAt(location, options) {
  const store = await openStore(location, { create: true, timeout: 30_000, ...options });
  onTestFinished(() => store.close());
  return store;
}

const put = (name, value = '') => run('INSERT INTO settings (name, value) VALUES (?, ?)', name, value);
const event = (number) => insert("INSERT INTO events (number, kind, at) VALUES (?, 'issue', '')", number);

function* names() {
  return (yield* all('SELECT name FROM settings ORDER BY name')).map(({ name }) => name);
}

/** `newLocation` gives a place without a ledger. */
export function storeSuite(newLocation) {
  const newStore = async (options) => storeAt(await newLocation(), options);

  test('a change sees its own rows, and they are there after opening again', async () => {
    const store = await newStore();
    const seen = await store.write(function* () {
      yield* put('a');
      return yield* names();
    });
    await store.close();
    expect([seen, await (await storeAt(store.location(), { create: false })).read(names)]).toEqual([['a'], ['a']]);
    await expect(store.read(names)).rejects.toMatchObject({ code: 'ledger-failed' });
  });

  test('a change that is refused, or whose last statement fails, leaves nothing and harms no other', async () => {
    const store = await newStore();
    const refusal = new Error('refused');
    const outcomes = await Promise.allSettled([
      store.write(function* () {
        yield* put('refused');
        throw refusal;
      }),
      store.write(() => put('kept')),
      store.write(function* () {
        yield* put('twice');
        yield* put('twice');
      }),
    ]);
    expect(outcomes).toMatchObject([
      { reason: refusal },
      { status: 'fulfilled' },
      { reason: { code: 'ledger-failed' } },
    ]);
    expect(await store.read(names)).toEqual(['kept']);
  });

  test('what is held is changed by one at a time, and a snapshot never sees half of a change', async () => {
    const location = await newLocation();
    const stores = [await storeAt(location), await storeAt(location), await storeAt(location)];
    function* counts() {
      const row = yield* first('SELECT count(*) AS count FROM events');
      return [row.count, (yield* names()).length];
    }
    function* addNext() {
      yield* hold('count');
      const [count] = yield* counts();
      yield* event(String(count));
      yield* put(String(count));
    }
    const busy = async (store) => {
      for (let turn = 0; turn < 20; turn++) {
        const [, [events, settings]] = await Promise.all([store.write(addNext), store.snapshot(counts)]);
        expect(settings).toBe(events);
      }
    };
    await Promise.all([...stores, ...stores].map(busy));
    expect(await stores[0].read(counts)).toEqual([120, 120]);
  });

  test('an insert gives a growing id, and none after a conflict', async () => {
    const store = await newStore();
    const sql = `INSERT INTO shop_events (digest, shop, received_at, state, fact) VALUES (?, '', 0, '', '') ON CONFLICT DO NOTHING`;
    const ids = [];
    for (const digest of ['a', 'a', 'b']) ids.push(await store.write(() => insert(sql, digest)));
    expect(ids).toEqual([1, undefined, expect.toSatisfy((id) => id > 1)]);
  });

  test('values come back with their types, and SQL in quotes is left alone', async () => {
    const store = await newStore();
    const row = await store.read(() =>
      first(
        `SELECT ?2 AS large, ? AS text, ?1 IS NULL AS yes, ?3 IS NULL AS no, coalesce(?1, ?2 + 1) AS next, ?4 AS half,
           (SELECT count(*) FROM events) AS count, (SELECT sum(value) FROM (SELECT ?2 AS value) AS one) AS sum,
           instr('abc', 'c') AS place, 'it''s ? FROM events' AS "FROM events?"`,
        null,
        2 ** 53 - 2,
        "12'",
        0.5,
      ),
    );
    expect(row).toMatchObject({
      ...{ large: 2 ** 53 - 2, text: "12'", yes: 1, no: 0, next: 2 ** 53 - 1, half: 0.5 },
      ...{ count: 0, sum: 2 ** 53 - 2, place: 3, 'FROM events?': "it's ? FROM events" },
    });
    expect(await store.read(() => first('SELECT 1 FROM events'))).toBeUndefined();
  });

  test('any text is kept apart from any other, found again, and sorted by its bytes', async () => {
    const store = await newStore();
    const texts = [
      '',
      '\0',
      '\0\0',
      '\x01',
      '\x01\x01',
      '\x01\x02',
      ' b',
      '"',
      '10',
      '9',
      'B',
      '\\u0000',
      'a',
      'a\0b',
      'é',
      '😀',
    ];
    await store.write(function* () {
      for (const [place, text] of [...texts.entries()].reverse()) yield* put(text, String(place));
    });
    const sorted = 'SELECT json_group_array(name) AS list FROM (SELECT name FROM settings ORDER BY name) AS sorted';
    expect(JSON.parse((await store.read(() => first(sorted))).list)).toEqual(texts);
    for (const [place, text] of texts.entries()) {
      const found = await store.read(function* () {
        const listed = 'SELECT value FROM settings WHERE name IN (SELECT value FROM json_each(?))';
        return [
          ...(yield* all('SELECT value FROM settings WHERE name = ?', text)),
          ...(yield* all(listed, JSON.stringify([text, 'half a pair: \ud800']))),
        ];
      });
      expect(found.map(({ value }) => Number(value))).toEqual([place, place]);
    }
  });

  test('the present is the clock’s, or else what `now` gives', async () => {
    expect(Math.abs((await (await newStore()).read(clock)) - Date.now())).toBeLessThan(60_000);
    const store = await newStore({ now: () => 1234 });
    expect([store.now(), await store.write(clock)]).toEqual([1234, 1234]);
  });

  test('a shop’s event is claimed by one at a time, and again after a release, a crash or a clock that was ahead', async () => {
    let now = 1e9;
    const store = await newStore({ now: () => now });
    const id = await store.write(() => addShopEvent({ digest: '', shop: '', purchase: null, fact: {}, refs: [] }));
    const winners = async (state) =>
      (await Promise.all([1, 2, 3].map(() => store.write(() => claimEvent(id, state))))).filter(Boolean).length;
    expect([await winners('unfetched'), await winners('pending'), await winners()]).toEqual([0, 1, 0]);
    await store.write(() => releaseEvent(id));
    expect(await winners()).toBe(1);
    for (const [change, count] of [
      [20_000, 0],
      [20_000, 1],
      [-3_600_000, 1],
    ]) {
      now += change;
      expect(await winners()).toBe(count);
    }
  });

  test('a copy is a ledger file, without what was deleted', async () => {
    const store = await newStore();
    for (const name of ['kept', 'deleted']) await store.write(() => put(name, `the ${name} value`));
    await store.write(() => run("DELETE FROM settings WHERE name = 'deleted'"));
    await store.purge();
    const path = workspace().path('copy.db');
    await store.copyTo(path);
    expect(readFileSync(path).includes('the deleted value')).toBe(false);
    expect(await (await storeAt(path, { create: false })).read(names)).toEqual(['kept']);
  });
}
