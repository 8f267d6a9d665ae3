import Libsql from 'libsql';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  activateLicense,
  computeHash,
  generateKeys,
  issueLicense,
  loadSigner,
  openLedger,
  reissueLicenses,
  renewLicense,
  signRevocations,
} from '../../src/issuer/index.ts';
import { openDatabase } from '../../src/issuer/ledger/file/database.ts';
import { MIGRATIONS } from '../../src/issuer/ledger/file/schema.ts';
import { fingerprintOf } from '../../src/verifier/node/fingerprint.ts';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';

const [acme, next] = await Promise.all([vendor(), vendor()]);
let space, ledger, options;
const issue = (terms, more) => issueLicense({ number: '1', ...terms }, { ...options, ...more });
const numbers = (filter) => [...ledger.list(filter)].map(({ license }) => license.number);
const kinds = () => ledger.history('1').map(({ kind }) => kind);

beforeEach(async () => {
  space = workspace();
  ledger = await openLedger(space.path('ledger.db'));
  options = { signer: acme.signer, ledger };
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-01-01T12:00:00Z') });
});

afterEach(() => {
  ledger.close();
  vi.useRealTimers();
});

describe('issuing again', () => {
  test('gives the same file, days later and with passwords too', async () => {
    const terms = () => ({ days: 30, features: { a: true, b: 2 }, users: [{ name: 'ann', password: 'x' }] });
    const first = await issue(terms());
    vi.setSystemTime(new Date('2030-01-05'));
    expect(await issue({ ...terms(), features: { b: '2', a: '' } })).toEqual({ ...first, created: false });
    await expect(issue({ ...terms(), users: [{ name: 'ann', password: 'y' }] })).rejects.toThrow(
      /other terms \(users\).*renew/,
    );
    await expect(issue({ ...terms(), days: 31 })).rejects.toMatchObject({ code: 'conflict' });
    expect(kinds()).toEqual(['issue']);
  });

  test('at the same time records one', async () => {
    const results = await Promise.all(Array.from({ length: 5 }, () => issue({ days: 1 })));
    expect(results.filter(({ created }) => created)).toHaveLength(1);
    expect(kinds()).toEqual(['issue']);
  });

  test('after a renewal gives the renewed license', async () => {
    await issue({ days: 30 });
    const renewed = await renewLicense('1', { days: 10 }, options);
    expect((await issue({ days: 30 })).text).toBe(renewed.text);
  });
});

describe('renewing', () => {
  test('counts days from the expiry, or from today once that has passed', async () => {
    await issue({ expiry: '2030-01-31' });
    expect((await renewLicense('1', { days: 1 }, options)).license.expiry).toBe('2030-02-01');
    vi.setSystemTime(new Date('2030-06-01'));
    expect((await renewLicense('1', { days: 1 }, options)).license).toMatchObject({
      expiry: '2030-06-02',
      issued: '2030-06-01T00:00:00Z',
    });
  });

  test('keeps the other terms, the format and the history', async () => {
    const first = await issue(
      { days: 1, licensee: 'A', graceDays: 3, features: { a: true, b: true, c: true } },
      { format: 'simple' },
    );
    const { license, format } = await renewLicense(
      '1',
      { edition: 'Pro', features: { b: false, d: 4 }, remove: ['grace-days', 'feature:c'] },
      options,
    );
    expect([format, license.licensee, license.edition, license.graceDays, license.features]).toEqual([
      'simple',
      'A',
      'Pro',
      undefined,
      { a: '', d: '4' },
    ]);
    expect(ledger.history('1')[0].text).toBe(first.text);
  });

  test('twice at once loses neither', async () => {
    await issue({ expiry: '2030-01-10' });
    await Promise.all([renewLicense('1', { days: 1 }, options), renewLicense('1', { days: 2 }, options)]);
    expect(ledger.get('1').license.expiry).toBe('2030-01-13');
  });

  test.each([
    [{}, /Nothing/],
    [{ days: 1 }, /never expires/],
    [{ remove: ['expiry'] }, /cannot be removed/],
    [{ remove: ['field:x'] }, /no "field:x"/],
  ])('%j is refused', async (changes, message) => {
    await issue({ expiry: 'never' });
    await expect(renewLicense('1', changes, options)).rejects.toThrow(message);
  });
});

test('revoking can be undone, and stops renewal and activation', async () => {
  await issue({ days: 1, seats: 1 });
  expect([ledger.revoke('1', 'refunded'), ledger.revoke('1'), ledger.revokedNumbers()]).toEqual([true, false, ['1']]);
  await expect(renewLicense('1', { days: 1 }, options)).rejects.toMatchObject({ code: 'revoked' });
  await expect(activateLicense('1', 'pod', options)).rejects.toMatchObject({ code: 'revoked' });
  expect([ledger.unrevoke('1'), ledger.revokedNumbers(), kinds()]).toEqual([true, [], ['issue', 'revoke', 'unrevoke']]);
  expect(() => ledger.revoke('2')).toThrow(expect.objectContaining({ code: 'unknown-number' }));
});

describe('activating', () => {
  const machine = (changes) =>
    fingerprintOf('Atlas', { systemId: 'a', hardware: 'b', hostname: 'c', model: 'd', ...changes });
  const activate = (id) => activateLicense('1', id, options);

  test('the same machine takes no second seat, and cannot creep to another', async () => {
    await issue({ expiry: 'never', seats: 1 });
    const first = await activate(machine());
    expect((await acme.verify(first.text, { machine: machine({ hostname: 'x' }) })).status).toBe('valid');
    expect(await activate(machine({ hardware: 'x' }))).toEqual({ ...first, created: false });
    const other = machine({ hardware: 'x', systemId: 'y' });
    await expect(activate(other)).rejects.toMatchObject({ code: 'seats-taken' });
    expect(() => ledger.deactivate('1', other)).toThrow('holds no seat');
    ledger.deactivate('1', machine({ hostname: 'x' }));
    expect(await activate(other)).toMatchObject({ created: true, seatsTaken: 1 });
  });

  test('after a renewal it gives the new terms', async () => {
    await issue({ days: 1, seats: 2 });
    await Promise.all(['a', 'b'].map(activate));
    await expect(renewLicense('1', { seats: 1 }, options)).rejects.toThrow('Deactivate some');
    await renewLicense('1', { expiry: '2040-01-01' }, options);
    expect(await activate('a')).toMatchObject({
      created: false,
      seatsTaken: 2,
      license: { expiry: '2040-01-01', machine: 'a' },
    });
  });

  test('needs seats', async () => {
    await issue({ days: 1 });
    await expect(activate('a')).rejects.toMatchObject({ code: 'no-seats' });
  });
});

test('reissuing covers activated copies, leaves out revoked licenses, and can be run again', async () => {
  await issue({ expiry: 'never', seats: 1 });
  await issue({ number: '2', expiry: 'never' });
  await activateLicense('1', 'pod', options);
  ledger.revoke('2');
  for (let run = 0; run < 2; run++) {
    expect(await reissueLicenses({ ledger, signer: next.signer, out: space.path('out') })).toEqual({
      licenses: 1,
      activatedCopies: 1,
      revoked: 1,
    });
  }
  expect(kinds()).toEqual(['issue', 'activate', 'reissue', 'reissue']);
  expect((await next.verify(space.read('out/1.xml'))).status).toBe('not-activated');
  expect((await next.verify(ledger.history('1')[3].text, { machine: 'pod' })).status).toBe('valid');
});

test('listing filters, with text as text', async () => {
  await issue({ number: 'a', days: 31, product: 'Atlas', licensee: 'ÉCOLE 100%' });
  await issue({ number: 'b', days: 30, product: "x' OR '1'='1" });
  await issue({ number: 'c', days: 0, fields: { order: 'PO_7' } });
  await issue({ number: 'd', expiry: '2029-12-31' });
  await issue({ number: 'e', expiry: 'never' });
  expect(numbers({ expiring: 30 })).toEqual(['c', 'b']);
  expect(
    [{ product: "x' OR '1'='1" }, { search: 'école' }, { search: '%' }, { search: '_' }, { limit: 2 }].map(numbers),
  ).toEqual([['b'], ['a'], ['a'], ['c'], ['a', 'b']]);
});

describe('the file', () => {
  test('a later schema step runs once and keeps the rows', async () => {
    await issue({ days: 1 });
    for (let run = 0; run < 2; run++) {
      const database = await openDatabase(space.path('ledger.db'), false, [
        ...MIGRATIONS,
        'ALTER TABLE licenses ADD note TEXT',
      ]);
      expect(database.all('SELECT number, note FROM licenses')).toEqual([{ number: '1', note: null }]);
      database.close();
    }
    await expect(openLedger(space.path('ledger.db'))).rejects.toThrow('newer licsign');
  });

  test('a step that fails changes nothing', async () => {
    await issue({ days: 1 });
    await expect(
      openDatabase(space.path('ledger.db'), false, [...MIGRATIONS, 'DELETE FROM licenses; NONSENSE']),
    ).rejects.toMatchObject({ code: 'ledger-failed' });
    expect(numbers()).toEqual(['1']);
  });

  test('other files are refused and left alone', async () => {
    new Libsql(space.path('shop.db')).exec('CREATE TABLE orders (id)');
    await expect(openLedger(space.path('shop.db'))).rejects.toThrow("another program's");
    await expect(openLedger(space.write('notes.txt', 'text '.repeat(100)))).rejects.toMatchObject({
      code: 'ledger-failed',
    });
    expect(space.read('notes.txt')).toBe('text '.repeat(100));
    await expect(openLedger(space.path('absent.db'), { create: false })).rejects.toMatchObject({ code: 'no-ledger' });
  });
});

test('renewing or activating with another key than the last one warns', async () => {
  await issue({ expiry: 'never', seats: 1 }, { signer: next.signer });
  const onWarning = vi.fn();
  await activateLicense('1', 'a', { ...options, onWarning });
  await renewLicense('1', { edition: 'Pro' }, { ...options, onWarning });
  expect(onWarning.mock.calls.filter(([message]) => /last signed with key/.test(message))).toHaveLength(2);
});

test('arguments of the wrong type are refused with a code', async () => {
  await issue({ expiry: 'never' });
  const mistakes = [
    () => ledger.revoke('1', true),
    () => [...ledger.list({ product: true })],
    () => ledger.deactivate('1'),
    () => signRevocations('1001', options),
    () => openLedger(':memory:'),
    () => loadSigner(undefined),
    () => generateKeys(),
    () => computeHash('ab', { encoding: 'hex' }),
  ];
  for (const mistake of mistakes) {
    await expect(Promise.resolve().then(mistake), String(mistake)).rejects.toHaveProperty('code');
  }
  expect(ledger.get('1').revoked).toBeNull();
});

test('reading leaves no lock behind for another writer to wait on', async () => {
  await issue({ expiry: 'never' });
  expect([ledger.has('1'), ledger.get('1').license.number, ledger.has('2')]).toEqual([true, '1', false]);
  ledger.get('1');
  const other = new Libsql(space.path('ledger.db'));
  expect(() => other.exec('PRAGMA busy_timeout = 0; BEGIN EXCLUSIVE; COMMIT')).not.toThrow();
  other.close();
});
