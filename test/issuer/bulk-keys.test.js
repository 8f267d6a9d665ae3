import { readdirSync } from 'node:fs';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { activationKey, backUpLedger, importLicense, openLedger } from '../../src/issuer/index.ts';
import { numberForKey } from '../../src/issuer/ledger/activation-keys.ts';
import { run } from '../../src/issuer/ledger/steps.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { desk } from '../support/orders.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const KEY = '80e15db5-c796-436b-850c-8f9c98a48ab1';
const OTHER = '85DB562A-C11D4B06-A2335A6B-8C079166';
let shop;

beforeEach(async () => {
  shop = await desk(acme);
});

const rows = (...pairs) => ['number,activationKey', ...pairs].join('\n');
const bring = (csv, options, into = shop) =>
  into.issue(csv, { ...options, map: { activationKey: 'activationKey', ...options?.map } });
const ownerOf = (key, { ledger } = shop) => storeOf(ledger).read(() => numberForKey(key));
const keyOf = (number, options, { ledger } = shop) => activationKey(number, { ledger, ...options });

/** The message, once it is seen that nothing in the error gives the key away. */
async function refusal(promise, key = KEY) {
  const error = await promise.then(
    () => expect.unreachable(),
    (thrown) => thrown,
  );
  expect(`${inspect(error, { depth: null })}${shop.said()}`.toLowerCase()).not.toContain(key.toLowerCase());
  return error.message;
}

test('a key is kept as it is written, found however it is typed, and in no file or report', async () => {
  const report = await shop.issue(`number,Serial\n1, ${KEY} \n2,`, { map: { Serial: 'activation key' } });
  expect(report).toMatchObject({ issued: 2, keys: 1, ignoredColumns: [] });
  expect(await keyOf('1')).toBe(KEY);
  expect(await keyOf('2')).toMatch(/^\w{5}(-\w{5}){4}$/);
  for (const typed of [KEY.toUpperCase(), `\u00a0${KEY}\u200b\r\n`, KEY.replaceAll('-', '\u2011')]) {
    expect(await ownerOf(typed)).toBe('1');
    expect([...shop.ledger.list({ search: typed })]).toHaveLength(1);
  }
  expect(await ownerOf(KEY.slice(0, -1))).toBeUndefined();
  expect([...shop.ledger.list({ search: KEY.slice(0, -1) })]).toEqual([]);
  expect(inspect([report, shop.said(), shop.ledger.history('1'), shop.space.read('out/1.xml')])).not.toContain(KEY);
});

test.each([
  ['is on two rows', rows(`1,${KEY}`, `2,${KEY.toUpperCase()}`), {}, /row 3: its activation key is also on row 2/],
  ['is the number', rows(`${KEY},${KEY}`, `${KEY},${KEY}`), {}, /also in a term/],
  ['is in a field', rows(`1,${KEY}`), { map: { 'was {activationKey}': 'field:old' } }, /also in a term/],
  ['is in a note', `activationKey,licensee\n${KEY},Ann (${KEY.toUpperCase()})`, {}, /also in a term/],
  ['is two lines', rows(`1,"${KEY}\n${OTHER}"`), {}, /one line/],
  ['is too long', rows(`1,${KEY.repeat(60)}`), {}, /up to 2000/],
  ['is shortened', rows('1,XXXX-8f9c98a48ab1', '2,****-A48AB1'), { allowShortKeys: true }, /shortened[^]*2 faults/],
  ['has no ledger', rows(`1,${KEY}`), { ledger: undefined }, /kept in the ledger/],
])('nothing is signed when a key %s', async (_, csv, options, message) => {
  expect(await refusal(bring(csv, options))).toMatch(message);
  expect(await shop.written()).toEqual([]);
});

test('a key that could be guessed needs the flag', async () => {
  const csv = rows('1,ABCDE-FGHIJ-KLMNO', '2,ABCD-EFGH-IJKL-MNOP');
  expect(await refusal(bring(csv), 'FGHIJ')).toMatch(/row 2: .*--allow-short-keys\.\n1 fault/);
  expect(await bring(csv, { allowShortKeys: true })).toMatchObject({ keys: 2 });
});

test("another license's key is a fault, even with skipExisting", async () => {
  await bring(rows(`1,${KEY}`));
  const again = bring(rows(`2,${KEY.toUpperCase()}`), { skipExisting: true, replaceKeys: true });
  expect(await refusal(again)).toMatch(/row 2: This activation key belongs to license "1"/);
});

test('a license of a release that made no key takes one without a flag', async () => {
  await shop.issue('number\n1');
  await storeOf(shop.ledger).write(() => run('UPDATE licenses SET activation_key = NULL'));
  expect(await bring(rows(`1,${KEY}`))).toMatchObject({ existing: 1, keys: 1 });
  expect([await ownerOf(KEY), shop.ledger.history('1').length]).toEqual(['1', 1]);
});

test("a subscription's periods share its key", async () => {
  const periods = (...years) => ['subscription,expiry,activationKey', ...years.map((y) => `s,${y}-01-01,${KEY}`)];
  const job = { map: { subscription: 'number' } };
  await shop.issue('subscription,expiry\ns,2090-01-01', job);
  await bring(periods(2090, 2091).join('\n'), { ...job, replaceKeys: true });
  await bring(periods(2092).join('\n'), job);
  expect([await ownerOf(KEY), await shop.written('expiry')]).toEqual(['s', ['2092-01-01']]);
});

test('a column of keys that is not taken over is pointed out, and a renewal takes none', async () => {
  const csv = `number,License Key,expiry\n1,${KEY},never`;
  await shop.issue(csv);
  expect(shop.said()).toContain('"License Key" is not used. For customers to activate with those keys, pass --map');
  await shop.issue(csv, { map: { 'License Key': 'field:old' }, dryRun: true, skipExisting: true });
  expect(shop.said()).toContain('"License Key" is written into the license files');
  expect(await refusal(shop.renew(csv, { map: { 'License Key': 'activationKey' } }))).toMatch(/renewal keeps/);
  expect(await ownerOf(KEY)).toBeUndefined();
});

test('a heading alone takes no key, so a job from before keys could be brought still runs', async () => {
  const report = await shop.issue(rows('1,ABC-123'), { ledger: undefined });
  expect(report).toMatchObject({ issued: 1, keys: 0, ignoredColumns: ['activationKey'] });
  expect(shop.said()).toContain('pass --map "activationKey=activationKey"');
});

test("a gift's license goes to its recipient", async () => {
  const csv = 'number,Purchase Email,Giftee Email\n1,ann@example.com,\n2,ann@example.com,bob@example.com';
  expect(await shop.issue(csv)).toMatchObject({ ignoredColumns: [] });
  expect(await shop.written('email')).toEqual(['ann@example.com', 'bob@example.com']);
});

test('of two jobs that give one key to two licenses at once, one fails', async () => {
  const jobs = [1, 2].map((n) => bring('', { from: shop.space.write(`${n}.csv`, rows(`${n},${KEY}`)) }));
  const outcomes = await Promise.allSettled(jobs);
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(['conflict', undefined]);
  expect(readdirSync(shop.space.path('out'))).toEqual([`${await ownerOf(KEY)}.xml`]);
  expect([...shop.ledger.list()]).toHaveLength(1);
});

test('a backup has the key of every license in it, though nobody had asked for one', async () => {
  await shop.issueOne({ number: 'one', expiry: 'never' });
  await shop.issue('number\nbulk');
  await importLicense(await acme.issue({ number: 'own', expiry: 'never' }), {
    ...shop.options,
    oldKey: acme.publicKey,
  });
  await backUpLedger(shop.ledger, shop.space.path('backup.db'));
  const ledger = await openLedger(shop.space.path('backup.db'));
  const owners = [];
  for (const number of ['one', 'bulk', 'own']) owners.push(await ownerOf(await keyOf(number), { ledger }));
  ledger.close();
  expect(owners).toEqual(['one', 'bulk', 'own']);
});

test('in any history a key has one license, and stops or comes back only when the vendor says so', async () => {
  const KEYS = [KEY, OTHER, 'cc22c1ec86304b36883440e2e84cddf1'];
  const step = fc.record({
    number: fc.constantFrom('1', '2', '3'),
    key: fc.constantFrom(...KEYS, ...KEYS, '', 'replace'),
    upper: fc.boolean(),
    replaceKeys: fc.constantFrom(false, false, true),
  });
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 12 }), async (steps) => {
    const own = await desk(acme);
    const model = new Map();
    const modelOwner = (key) => [...model.keys()].find((number) => model.get(number).key === key);
    for (const { number, key, upper, replaceKeys } of steps) {
      const held = model.get(number);
      if (key === 'replace') {
        if (held) model.set(number, { key: await keyOf(number, { replace: true }, own), replaced: true });
        continue;
      }
      const differs = Boolean(key && held && held.key !== key);
      const isTaken = Boolean(key) && ![undefined, number].includes(modelOwner(key));
      const isFault = isTaken || (differs && !replaceKeys && !held.replaced);
      const job = bring(rows(`${number},${upper ? key.toUpperCase() : key}`), { replaceKeys }, own);
      expect(
        await job.then(
          () => false,
          ({ code }) => code,
        ),
      ).toBe(isFault && 'invalid-rows');
      expect(/key was replaced/.test(own.said())).toBe(!isFault && differs && !replaceKeys);
      if (!isFault && (!held || (differs && replaceKeys))) model.set(number, { key: key || 'made', replaced: differs });
      for (const one of KEYS) expect(await ownerOf(one, own)).toBe(modelOwner(one));
    }
  });
  await fc.assert(property, { seed: 23, numRuns: 12 });
});
