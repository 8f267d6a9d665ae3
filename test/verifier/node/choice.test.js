import { readdirSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { checkLicense, installLicense } from '../../../src/verifier/node/index.ts';
import { setClock, useApp } from '../../support/app.js';
import { vendor } from '../../support/signing.js';

// The system's folder lies beside the user's, so that no test writes to /etc.
vi.mock('../../../src/verifier/node/locations.ts', () => ({
  configFiles: () => ['user', 'system'].map((name) => `${process.env.HOME}/${name}/license.xml`),
}));

const acme = await vendor('ec');
const app = useApp(acme);
const install = (text, options) => installLicense(text, { ...app.options, ...options });
async function runningOn(day, options) {
  setClock(day);
  const { status, license } = await checkLicense({ ...app.options, ...options });
  return `${license?.number} ${status}`;
}
const TRIAL = { number: 'trial', edition: 'Trial', expiry: '2030-07-10' };
const PAID = { number: 'paid', expiry: 'never' };

describe.each([
  ['the user’s folder', () => ({})],
  ['a path', () => ({ path: app.space.path('app/my.lic') })],
])('installing in %s', (_, where) => {
  test.each([TRIAL, { number: 'trial', expiry: '2030-07-10' }])(
    '%j does not displace a perpetual license',
    async (trial) => {
      await install(await app.issue(PAID), where());
      expect((await install(await app.issue(trial), where())).message).toContain('"paid" offers more');
      expect([await runningOn('2030-06-11', where()), await runningOn('2031-01-01', where())]).toEqual([
        'paid valid',
        'paid valid',
      ]);
    },
  );

  test.each([
    { ...TRIAL, features: { export: true } },
    { number: 'trial', edition: 'Pro', expiry: '2030-07-10' },
  ])('%j runs while it lasts, and then the perpetual one does', async (upgrade) => {
    await install(await app.issue({ ...PAID, edition: 'Basic' }), where());
    await install(await app.issue(upgrade), where());
    expect([await runningOn('2030-06-11', where()), await runningOn('2031-01-01', where())]).toEqual([
      'trial valid',
      'paid valid',
    ]);
  });

  test('last year’s file does not displace its renewal, and says so', async () => {
    const old = await app.issue({ expiry: '2030-07-01' });
    setClock('2030-06-20');
    await install(await app.issue({ expiry: '2031-07-01' }), where());
    expect(await install(old, where())).toMatchObject({
      valid: true,
      license: { expiry: '2031-07-01' },
      message: expect.stringContaining('older version'),
    });
    expect(await runningOn('2031-01-01', where())).toBe('1001 valid');
    expect(await install(old, where())).toMatchObject({
      status: 'expired',
      message: expect.stringContaining('older version'),
    });
  });

  test('a later version that ends sooner is in force, and the earlier one does not come back', async () => {
    const perpetual = await app.issue({ expiry: 'never' });
    await install(perpetual, where());
    setClock('2030-06-20');
    await install(await app.issue({ expiry: '2030-07-01' }), where());
    expect(await runningOn('2030-08-01', where())).toBe('1001 expired');
    expect((await install(perpetual, where())).status).toBe('expired');
  });

  test('of two versions issued in one second, the later end is in force', async () => {
    await install(await app.issue({ expiry: '2032-01-01' }), where());
    expect((await install(await app.issue({ expiry: '2031-01-01' }), where())).license.expiry).toBe('2032-01-01');
  });

  test.each(['1001', 'next'])('the renewal %s waits for its start', async (number) => {
    await install(await app.issue({ expiry: '2030-06-30' }), where());
    setClock('2030-06-20');
    const stored = await install(await app.issue({ number, start: '2030-07-01' }), where());
    expect(stored).toMatchObject({
      status: 'not-yet-valid',
      source: expect.any(String),
      message: expect.stringContaining('is stored'),
    });
    expect(await runningOn('2030-06-30T23:59:59.999Z', where())).toBe('1001 valid');
    expect(await runningOn('2030-07-01T00:00:00Z', where())).toBe(`${number} valid`);
  });

  test('one that would be refused at its start is not stored', async () => {
    const result = await install(await app.issue({ start: '2030-07-01', machine: 'a' }), { ...where(), machine: 'b' });
    expect([result.source, result.message]).toEqual([undefined, expect.stringContaining('another machine')]);
    expect(await runningOn('2030-07-02', where())).toBe('undefined not-found');
  });

  test('removing the file removes the license', async () => {
    await install(await app.issue(PAID), where());
    rmSync((await install(await app.issue(TRIAL), where())).source);
    expect(await runningOn('2030-06-11', where())).toBe('undefined not-found');
  });

  test('old versions do not pile up, and other numbers stay', async () => {
    await install(await app.issue(PAID), where());
    let source;
    for (let day = 11; day < 20; day++) {
      setClock(`2030-06-${day}`);
      ({ source } = await install(await app.issue({ features: { export: true } }), where()));
    }
    expect(readdirSync(`${source}.kept`)).toHaveLength(3);
    expect(await runningOn('2040-01-01', where())).toBe('paid valid');
  });
});

test('a license that waits is not put where it would hide the running one', async () => {
  await install(await app.issue({ expiry: '2030-06-30' }));
  const path = app.space.path('empty.xml');
  await install(await app.issue({ number: 'next', start: '2030-07-01' }), { path });
  expect([await runningOn('2030-06-11', { path }), await runningOn('2030-07-01', { path })]).toEqual([
    '1001 valid',
    'next valid',
  ]);
});

test.each([
  [{ ...TRIAL, features: { all: true } }, PAID, 'paid valid'],
  [{ number: 'short', expiry: '2030-07-10' }, { ...PAID, edition: 'Pro' }, 'paid valid'],
  [{ expiry: '2030-06-01', graceDays: 30 }, { number: 'paid', expiry: '2030-06-20' }, 'paid valid'],
  [PAID, TRIAL, 'paid valid'],
  [{ ...TRIAL, expiry: '2030-06-01' }, { ...PAID, seats: 2 }, 'paid not-activated'],
  [{ product: 'Other' }, { number: 'paid', expiry: '2030-06-01' }, 'paid expired'],
  [{ expiry: '2030-06-01' }, { ...PAID, maxVersion: '1' }, 'paid unchecked-term'],
])('%j for the user and %j for the system give %s', async (user, system, expected) => {
  app.space.write('home/user/license.xml', await app.issue(user));
  app.space.write('home/system/license.xml', await app.issue(system));
  expect(await runningOn('2030-06-10')).toBe(expected);
});

test('a renewal that still needs activating does not end the activated copy', async () => {
  app.space.write('home/user/license.xml', await app.issue({ seats: 2, machine: 'a' }));
  setClock('2030-06-20');
  app.space.write('home/system/license.xml', await app.issue({ seats: 2, expiry: 'never' }));
  expect(await runningOn('2030-06-21', { machine: 'a' })).toBe('1001 valid');
});

test('path and env decide over a better license in the folders, and may be file URLs', async () => {
  app.space.write('home/system/license.xml', await app.issue(PAID));
  const url = pathToFileURL(app.space.write('a b/trial.xml', await app.issue(TRIAL)));
  vi.stubEnv('TEST_LICENSE', url.href);
  for (const options of [{ path: url }, { path: url.href }, { env: 'TEST_LICENSE' }]) {
    expect(await runningOn('2031-01-01', options)).toBe('trial expired');
  }
});

test.each(['license.xml.txt', 'license (1).xml', 'Licence.XML', 'Copy of license.xml', 'license.txt', 'license'])(
  'a file named %s gets a hint',
  async (name) => {
    app.space.write(`home/user/${name}`, await app.issue(PAID));
    expect(await checkLicense(app.options)).toMatchObject({
      status: 'not-found',
      message: expect.stringContaining(`"${name}"`),
    });
    app.space.write('home/user/license.xml', await app.issue({ expiry: '2030-01-01' }));
    expect(await checkLicense(app.options)).toMatchObject({
      status: 'expired',
      message: expect.stringContaining('rename it to license.xml'),
    });
  },
);

test('an app’s own LICENSE.txt gets none, and nor does a ledger', async () => {
  app.space.write('licenses.db', `SQLite format 3\0${await app.issue(PAID)}`);
  app.space.write('LICENSE.txt', 'All rights reserved.');
  expect((await checkLicense({ ...app.options, path: app.space.path('license.xml') })).message).not.toContain('rename');
});

test('a trial at an empty path falls back on the paid license that it hides', async () => {
  await install(await app.issue(PAID));
  const path = app.space.path('app.xml');
  expect((await install(await app.issue({ ...TRIAL, features: { a: true } }), { path })).source).toBe(path);
  expect(await runningOn('2031-01-01', { path })).toBe('paid valid');
});

test('machines that share a home keep their own copies', async () => {
  for (const machine of 'abcde') await install(await app.issue({ seats: 5, machine }), { machine });
  setClock('2030-06-11');
  await install(await app.issue({ seats: 5, machine: 'e' }), { machine: 'e' });
  for (const machine of 'abcde') expect(await runningOn('2030-06-11', { machine })).toBe('1001 valid');
});

test.each([
  [{ features: { projects: 100 } }, 'new valid', /valid until/],
  [{ features: { projects: 2 } }, 'paid valid', /offers more/],
  [{ features: { cloud: true } }, 'new valid', /lacks its "projects"/],
  [{ edition: 'Trial', features: { cloud: true } }, 'paid valid', /offers more/],
])('%j over a perpetual license for 5 projects gives %s', async (terms, expected, message) => {
  await install(await app.issue({ ...PAID, features: { projects: 5 } }));
  expect((await install(await app.issue({ number: 'new', ...terms }))).message).toMatch(message);
  expect(await runningOn('2030-06-11')).toBe(expected);
});
