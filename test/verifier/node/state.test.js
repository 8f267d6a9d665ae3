import { mkdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { activateLicense, issueLicense, openLedger, resetClock, signRevocations } from '../../../src/issuer/index.ts';
import { createVerifier, verifyLicense } from '../../../src/verifier/index.ts';
import { checkLicense, installLicense } from '../../../src/verifier/node/index.ts';
import { setClock, useApp } from '../../support/app.js';
import { vendor } from '../../support/signing.js';

const acme = await vendor('ec');
const app = useApp(acme);
beforeEach(() => {
  app.options.stateFile = pathToFileURL(app.space.path('state.json'));
});
async function statusOn(day, text, options) {
  setClock(day);
  return (await checkLicense({ ...app.options, path: app.space.write('license.xml', text), ...options })).status;
}

describe('a clock in 1970', () => {
  test.each([
    [{ expiry: 'never' }, 'valid'],
    [{ expiry: 'never', start: '2030-06-01' }, 'valid'],
    [{ expiry: 'never', start: '2030-07-01' }, 'clock-rollback'],
    [{ expiry: '2031-01-01' }, 'clock-rollback'],
    [{ expiry: '2020-01-01' }, 'clock-rollback'],
  ])('%j is %s', async (terms, expected) => {
    const text = await app.issue(terms);
    for (const time of [0, 90_000]) {
      expect(await statusOn(time, text)).toBe(expected);
      for (const now of [undefined, new Date(), Date.now()]) {
        expect((await verifyLicense(text, { ...app.options, now })).status).toBe(expected);
      }
    }
  });

  test('does no lasting harm', async () => {
    const text = await app.issue();
    expect([await statusOn(0, text), await statusOn('2030-06-11', text)]).toEqual(['clock-rollback', 'valid']);
  });
});

test.each([new Date(1_907_000_000), new Date(null), '1970-01-23'])('%j passes no lapsed license', async (date) => {
  const verify = async (terms, options) =>
    (await verifyLicense(await app.issue(terms), { ...app.options, ...options })).status;
  expect(await verify({ expiry: '2020-01-01' }, { now: date })).toBe('clock-rollback');
  expect(await verify({ updatesUntil: '2020-01-01' }, { buildDate: date })).toBe('unchecked-term');
  expect(await verify({}, { buildDate: date })).toBe('valid');
});

describe('after the clock was ahead', () => {
  test.each([
    ['a plain license', {}, ['2040-01-01']],
    ['an activated copy', { seats: 1 }, ['2040-01-01']],
    ['a clock that went ahead in steps', {}, ['2031-01-01', '2040-01-01']],
  ])('resetClock mends %s, every time', async (_, terms, daysAhead) => {
    const ledger = await openLedger(app.space.path('licenses.db'));
    onTestFinished(() => ledger.close());
    const desk = { signer: acme.signer, ledger };
    const options = { ...app.options, machine: 'pc' };
    let { text } = await issueLicense({ number: '1', product: options.product, expiry: '2031-12-31', ...terms }, desk);
    if (terms.seats) ({ text } = await activateLicense('1', 'pc', desk));
    await installLicense(text, options);
    for (let round = 0; round < 2; round++) {
      for (const day of [...daysAhead, '2030-06-10']) {
        setClock(day);
        await checkLicense(options);
      }
      expect(await checkLicense(options)).toMatchObject({
        status: 'clock-rollback',
        message: expect.stringContaining('reset-clock'),
      });
      expect((await installLicense((await resetClock('1', desk)).text, options)).status).toBe('valid');
      expect(await checkLicense(options)).toMatchObject({ status: 'valid', license: { expiry: '2031-12-31' } });
    }
    expect(ledger.get('1').machines).toEqual(terms.seats ? ['pc'] : []);
  });

  test('a spare trial revives no older one', async () => {
    const first = await app.issue({ number: 'first', expiry: '2030-07-10' });
    expect(await statusOn('2030-06-10', first)).toBe('valid');
    setClock('2030-06-11');
    const spare = await app.issue({ number: 'spare', expiry: '2030-07-11' });
    expect(await statusOn('2030-09-01', first)).toBe('expired');
    await statusOn('2030-06-15', spare);
    expect(await statusOn('2030-06-15', first)).toBe('clock-rollback');
  });

  test('a spare from before the last honest run starts nothing afresh', async () => {
    const first = await app.issue({ number: 'first', expiry: '2030-07-10' });
    setClock('2030-06-11');
    const spare = await app.issue({ number: 'spare', expiry: '2030-07-11' });
    for (const day of ['2030-06-11', '2030-06-20', '2030-09-01']) await statusOn(day, first);
    expect(await statusOn('2030-06-15', spare)).toBe('clock-rollback');
  });
});

test('an older list, or none, does not take a revocation back; a newer one does', async () => {
  const text = await app.issue({ expiry: 'never' });
  const listOn = (day, numbers) => (setClock(day), signRevocations(numbers, acme));
  const [old, revoking, undoing] = [
    await listOn('2030-06-11', []),
    await listOn('2030-06-12', ['1001']),
    await listOn('2030-06-13', []),
  ];
  const statuses = [];
  for (const revocations of [old, revoking, old, undefined, undoing])
    statuses.push(await statusOn('2030-06-14', text, { revocations }));
  expect(statuses).toEqual(['valid', 'revoked', 'revoked', 'revoked', 'valid']);
  expect(app.warnings).toEqual([expect.stringContaining('older'), expect.stringContaining('older')]);
  expect(await statusOn('2030-06-14', await app.issue({ number: 'other' }), { revocations: old })).toBe('valid');
});

test.each([
  ['a folder', () => mkdirSync(app.space.path('folder'), { recursive: true })],
  ['an empty path', () => ''],
  ['a number', () => 3],
  ['null', () => null],
  ['true', () => true],
  ['a web address', () => new URL('https://example.com/state')],
  ['an empty file', () => app.space.write('state', '')],
  ['a binary file', () => app.space.write('state', Buffer.from([0, 255]))],
  ['below a file', () => `${app.space.write('file', '')}/state`],
])('a stateFile that is %s warns the developer, and the app runs', async (_, make) => {
  expect(await statusOn('2030-06-10', await app.issue(), { stateFile: make() })).toBe('valid');
  expect(app.warnings).toEqual([expect.stringContaining('stateFile')]);
});

test('without onWarning, the warning is the process’s', async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await statusOn('2030-06-10', await app.issue(), { stateFile: '', onWarning: undefined });
  expect(emit).toHaveBeenCalledWith(expect.stringContaining('stateFile'), 'LicsignWarning');
});

test.each([
  ['product', 'wrong-product', () => 'Other'],
  ['revocations', 'revoked', () => signRevocations(['1001'], acme)],
  ['now', 'expired', () => '2040-01-01'],
])('%s from a getter is checked', async (name, expected, make) => {
  const value = await make();
  const text = await app.issue();
  const inherited = { ...app.options, path: app.space.write('license.xml', text) };
  const options = Object.create(Object.defineProperty(inherited, name, { get: () => value, enumerable: false }));
  const results = await Promise.all([
    verifyLicense(text, options),
    createVerifier(options).verify(text),
    createVerifier({ publicKey: acme.publicKey }).verify(text, options),
    checkLicense(options),
    installLicense(text, options),
  ]);
  expect(results.map(({ status }) => status)).toEqual(results.map(() => expected));
});

test('a stored renewal that never ran is no way round the clock', async () => {
  await installLicense(await app.issue({ expiry: '2030-06-30' }), app.options);
  setClock('2030-06-11');
  await installLicense(await app.issue({ start: '2030-07-01', expiry: '2030-07-31' }), app.options);
  const statuses = [];
  for (const day of ['2031-01-01', '2030-07-02']) {
    setClock(day);
    statuses.push((await checkLicense(app.options)).status);
  }
  expect(statuses).toEqual(['expired', 'clock-rollback']);
});

test('a revocation that is seen while installing is remembered', async () => {
  const [text, old] = [await app.issue(), await signRevocations([], acme)];
  setClock('2030-06-11');
  for (const revocations of [await signRevocations(['1001'], acme), old]) {
    expect((await installLicense(text, { ...app.options, revocations })).status).toBe('revoked');
  }
});
