import { resolve } from 'node:path';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ledgerLocation, ledgerName } from '../../src/issuer/ledger/location.ts';
import { readUrl } from '../../src/issuer/ledger/postgres/url.ts';

beforeEach(() => Object.keys(process.env).forEach((name) => name.startsWith('PG') && vi.stubEnv(name, undefined)));
afterEach(() => vi.unstubAllEnvs());

test.each([
  ['postgres://ann:secret@db.example/shop', 'postgres://ann@db.example:5432/shop'],
  ['postgresql://db.example:6432/shop?user=ann&password=secret', 'postgres://ann@db.example:6432/shop'],
  ['postgres://ann@corp:secret@[::1]:5433,db.example/shop', 'postgres://ann%40corp@[::1]:5433,db.example:5432/shop'],
  ['postgres://ann:secret@/shop?host=/run/postgresql', 'postgres://ann@%2Frun%2Fpostgresql:5432/shop'],
  ['postgres://ann:secret@db.example/shop?pgbouncer=true&schema=public', 'postgres://ann@db.example:5432/shop'],
  ['postgres://ann:secret@db.example/shop?workaround=supabase-pooler.vercel', 'postgres://ann@db.example:5432/shop'],
  ['postgres://ann:secret@db.example/shop?keepalives=1&client_encoding=utf8', 'postgres://ann@db.example:5432/shop'],
])('%s is named %s', (url, name) => {
  expect(readUrl(url)).toMatchObject({ name, parameters: { password: 'secret' } });
});

test('the variables of libpq give what the URL leaves out', () => {
  vi.stubEnv('PGPASSWORD', 'from the variable').stubEnv('PGSSLMODE', 'require');
  const { parameters } = readUrl('postgres://ann@db.example/shop?sslmode=verify-full');
  expect(parameters).toMatchObject({ password: 'from the variable', sslmode: 'verify-full' });
});

test('any password is read when it is encoded, and is never shown when it is not', () => {
  const marks = fc.string({ unit: fc.constantFrom(...'@:/?#&=%,[]\\ +1é'), maxLength: 4 });
  const places = [
    (password) => `postgres://ann:${password}@db.example/shop`,
    (password) => `postgres://ann@db.example/shop?password=${password}`,
    (password) => `postgres://db.example?user=ann&password=${password}`,
  ];
  const shown = (url) => {
    try {
      return ledgerName(ledgerLocation(url));
    } catch (error) {
      expect(error.code).toBe('invalid-option');
      return error.stack;
    }
  };
  fc.assert(
    fc.property(marks, marks, fc.nat(2), (before, within, place) => {
      const password = `${before}Qx7${within}Qx7`;
      expect(readUrl(places[place](encodeURIComponent(password))).parameters.password).toBe(password);
      expect(shown(places[place](password))).not.toContain('Qx7');
    }),
    { numRuns: 2000, seed: 1 },
  );
  expect(shown('postgres://ann:Qx7')).not.toContain('Qx7');
});

test.each([
  '"postgres://ann:secret@db.example/shop"',
  'postgres:/ann:secret@db.example/shop',
  'postgress://ann:secret@db.example/shop',
  'jdbc:postgresql://db.example/shop?password=secret',
  'mysql://ann:secret@db.example/shop',
  'host=db.example password=secret',
  'host=db.example port=5432 dbname=shop user=ann',
  'dbname=shop',
  'host=db.example user=ann',
  'Host=db.example;Database=shop;Username=ann',
  'Server=db.example;Uid=ann;Pwd=secret',
  new URL('https://ann:secret@db.example/shop'),
])('%s is not taken for a path, nor quoted', (given) => {
  expect(() => ledgerLocation(given)).toThrow(/^The ledger must be a file's path, or a URL(?!.*secret)/);
});

test('a path stays a path, and a URL may be an object or end with a line break', () => {
  const url = 'postgres://ann@db.example/shop';
  expect([new URL(url), `${url}\n`, 'postgres/licenses.db'].map((given) => ledgerLocation(given))).toEqual([
    url,
    url,
    resolve('postgres/licenses.db'),
  ]);
});
