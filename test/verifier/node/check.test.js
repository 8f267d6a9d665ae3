import { chmodSync, existsSync, mkdirSync } from 'node:fs';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { checkLicense, installLicense, machineFingerprint } from '../../../src/verifier/node/index.ts';
import { configFiles } from '../../../src/verifier/node/locations.ts';
import { thisSystem } from '../../../src/verifier/node/system.ts';
import { setClock, useApp } from '../../support/app.js';
import { vendor } from '../../support/signing.js';

const acme = await vendor('ec');
const product = 'licsign test app';
const machine = useApp(acme, product);
const { issue } = machine;
const app = { publicKey: acme.publicKey, product };
let space, userFile;

beforeEach(() => {
  ({ space, userFile } = machine);
});

test('it looks at the path, the variable, then the config folders', async () => {
  const options = { ...app, path: space.path('given.xml'), env: 'TEST_LICENSE' };
  const found = async () => (await checkLicense(options)).license.number;
  const { status, message } = await checkLicense(options);
  expect(status).toBe('not-found');
  for (const place of [options.path, 'TEST_LICENSE', ...configFiles(product)]) expect(message).toContain(place);

  await installLicense(await issue({ number: 'config' }), app);
  expect(await found()).toBe('config');
  vi.stubEnv('TEST_LICENSE', space.write('named.xml', await issue({ number: 'named' })));
  expect(await found()).toBe('named');
  for (const armor of [false, true]) {
    vi.stubEnv('TEST_LICENSE', await issue({ number: `text ${armor}` }, { armor }));
    expect(await found()).toBe(`text ${armor}`);
  }
  space.write('given.xml', await issue({ number: 'given' }));
  expect(await checkLicense(options)).toMatchObject({ source: options.path, license: { number: 'given' } });
});

test('an unreadable place is named, and a bad key throws even with no license', async () => {
  expect((await checkLicense({ ...app, path: space.folder })).message).toContain('unreadable');
  await expect(checkLicense({ ...app, publicKey: 'public.pem' })).rejects.toMatchObject({ code: 'bad-key' });
  await expect(checkLicense({ ...app, product: undefined })).rejects.toMatchObject({ code: 'invalid-option' });
});

test.each([
  ['linux', {}, '/home/u', ['/home/u/.config/App/license.xml', '/etc/App/license.xml']],
  ['linux', { XDG_CONFIG_HOME: '/x' }, '/home/u', ['/x/App/license.xml', '/etc/App/license.xml']],
  [
    'darwin',
    {},
    '/Users/u',
    ['/Users/u/Library/Application Support/App/license.xml', '/Library/Application Support/App/license.xml'],
  ],
  [
    'win32',
    { APPDATA: 'D:\\Roaming', ProgramData: 'D:\\Data' },
    'D:\\u',
    ['D:\\Roaming\\App\\license.xml', 'D:\\Data\\App\\license.xml'],
  ],
])('the config folders on %s', (platform, env, home, expected) => {
  expect(configFiles('App', platform, env, home)).toEqual(expected);
});

test.each([
  ['..', '%2E%2E'],
  ['../x', '%2E.%2Fx'],
  ['a:b', 'a%3Ab'],
  ['con', '%63on'],
])('the product %s stays one folder', (name, folder) => {
  expect(configFiles(name, 'linux', {}, '/u')[1]).toBe(`/etc/${folder}/license.xml`);
});

test('a refused license never replaces a good one', async () => {
  expect(await installLicense(await issue({ number: 'good' }), app)).toMatchObject({ valid: true, source: userFile });
  for (const bad of [
    'junk',
    await issue({ expiry: '2020-01-01' }),
    await issue({ product: 'Other' }),
    await issue({ seats: 1 }),
  ]) {
    expect((await installLicense(bad, app)).valid).toBe(false);
  }
  expect((await checkLicense(app)).license.number).toBe('good');
});

test('installing goes on to a place that can be written, unless the license would be hidden there', async () => {
  const license = await issue();
  vi.stubEnv('TEST_LICENSE', 'ABCD-1234');
  const options = { ...app, path: `${space.write('file', '')}/x`, env: 'TEST_LICENSE' };
  expect((await installLicense(license, options)).source).toBe(userFile);
  expect((await checkLicense({ ...options, path: space.path('file') })).source).toBe(userFile);
  vi.stubEnv('TEST_LICENSE', license);
  await expect(installLicense(license, options)).rejects.toMatchObject({
    code: 'write-failed',
    message: expect.stringContaining('TEST_LICENSE'),
  });
});

test('a refused license at the given path decides, and is named', async () => {
  await installLicense(await issue(), app);
  const path = space.write('old.xml', await issue({ expiry: '2020-01-01' }));
  expect(await checkLicense({ ...app, path })).toMatchObject({
    status: 'expired',
    message: expect.stringContaining(path),
  });
});

test('the fingerprint is read only when the license needs it', async () => {
  vi.spyOn(thisSystem, 'read').mockReturnValue('0123456789abcdef0123456789abcdef');
  const machine = machineFingerprint({ product });
  const probe = vi.spyOn(thisSystem, 'hostname');
  const check = async (terms, options) =>
    checkLicense({ ...app, ...options, path: space.write('license.xml', await issue(terms)) });
  expect((await check({})).status).toBe('valid');
  expect((await check({ machine: 'pod-1' }, { machine: 'pod-1' })).status).toBe('valid');
  expect(probe).not.toHaveBeenCalled();
  expect((await check({ machine })).status).toBe('valid');
  expect((await check({ machine: machineFingerprint({ product, id: 'other' }) })).status).toBe('wrong-machine');
  expect((await check({ seats: 2 })).message).toContain(machine);
});

describe('clock rollback', () => {
  const statusOn = async (day, options) => {
    setClock(day);
    return (await checkLicense({ ...app, ...options })).status;
  };

  test('a clock more than two days before issued', async () => {
    await installLicense(await issue(), app);
    expect(await statusOn('2030-06-08T00:00:00Z')).toBe('valid');
    expect(await statusOn('2030-06-07T23:59:59Z')).toBe('clock-rollback');
    expect(await statusOn('2030-06-07', { now: '2030-01-01' })).toBe('valid');
  });

  test('a license that cannot expire is exempt', async () => {
    await installLicense(await issue({ expiry: 'never' }), app);
    expect(await statusOn('2001-01-01')).toBe('valid');
  });

  test('the record catches a clock set back after expiry, and a new license resets it', async () => {
    app.stateFile = space.path('state', 'clock.json');
    const first = await issue();
    await installLicense(first, app);
    expect(await statusOn('2040-01-01')).toBe('expired');
    expect(await statusOn('2030-07-01')).toBe('clock-rollback');
    expect((await installLicense(first, app)).status).toBe('clock-rollback');

    expect((await installLicense(await issue({ number: 'new' }), app)).status).toBe('valid');
    expect(await statusOn('2030-12-01')).toBe('valid');
    expect(await statusOn('2030-11-29')).toBe('valid');
    expect(await statusOn('2030-11-28')).toBe('clock-rollback');
    expect((await installLicense(first, app)).status).toBe('clock-rollback');
  });

  test('a refused license resets nothing, and still works once the clock is right', async () => {
    app.stateFile = space.path('state');
    const use = (text) => ({ path: space.write('license.xml', text) });
    const first = await issue();
    expect(await statusOn('2040-01-01', use(first))).toBe('expired');
    setClock('2030-07-01');
    const [replacement, foreign] = [await issue({ number: 'new' }), await issue({ machine: 'other' })];
    expect(await statusOn('2030-07-01', { ...use(foreign), machine: 'this' })).toBe('wrong-machine');
    expect(await statusOn('2030-07-01', use(first))).toBe('clock-rollback');
    expect(await statusOn('2040-01-01', use(replacement))).toBe('expired');
    expect(await statusOn('2030-07-01', use(replacement))).toBe('valid');
  });

  test('an explicit now is neither checked nor recorded', async () => {
    await installLicense(await issue(), app);
    expect(await statusOn('2030-06-10', { now: '2031-01-01', stateFile: space.path('state') })).toBe('valid');
    expect(existsSync(space.path('state'))).toBe(false);
  });

  test.each([
    ['garbage', () => space.write('state', '\0\xFF{')],
    ['null', () => space.write('state', 'null')],
    ['a wrong shape', () => space.write('state', '{"version":1,"latest":1e300,"issued":0,"licenses":[]}')],
    ['a folder', () => mkdirSync(space.path('state'))],
    [
      'read-only and far ahead',
      async () => {
        await statusOn('2040-01-01');
        chmodSync(space.path('state'), 0o444);
      },
    ],
  ])('a state file that is %s locks nobody out', async (_, prepare) => {
    await installLicense(await issue(), app);
    app.stateFile = space.path('state');
    await prepare();
    expect(await statusOn('2030-07-01')).toBe('valid');
  });
});
