import { mkdirSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { beforeEach, describe, expect, test } from 'vitest';
import { issueBulk, issueLicense, renewLicense } from '../../src/issuer/index.ts';
import { workspace } from '../support/cli.js';
import { desk, shopExport } from '../support/orders.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
let shop;

beforeEach(async () => {
  shop = await desk(acme);
  await shop.issue('number,expiry,product\n1,2029-01-01,Atlas\n2,never,Atlas\n3,2029-06-01,Atlas\n');
  shop.said();
});

const renew = (number, changes, more) => renewLicense(number, changes, { ...shop.options, ...more });
const versions = (number) => shop.ledger.history(number).length;

describe('one license', () => {
  test('shortening warns with both dates', async () => {
    expect(await renew('2', { expiry: '2999-01-01' })).toMatchObject({ previousExpiry: 'never', changed: true });
    expect(shop.said()).toMatch(/shortened: its expiry goes from never to 2999-01-01.*--extend-only/);
  });

  test('extendOnly keeps later dates, and a retry records nothing', async () => {
    const extendOnly = true;
    await renew('1', { expiry: '2999-01-01', updatesUntil: '2999-01-01' }, { extendOnly });
    for (const date of ['2999-01-01', '2998-01-01'])
      expect(await renew('1', { expiry: date, updatesUntil: date }, { extendOnly })).toMatchObject({ changed: false });
    expect([versions('1'), shop.said()]).toEqual([2, '']);
    const { license } = await renew('2', { expiry: '2999-01-01', seats: 2 }, { extendOnly });
    expect(license).toMatchObject({ expiry: 'never', seats: 2 });
    await expect(renew('1', { days: 1 }, { extendOnly })).rejects.toThrow('add the days again');
  });

  test('days that cannot be added name the way out', async () => {
    await expect(renew('2', { days: 1 })).rejects.toThrow('--updates-until');
    await renew('1', { expiry: '9999-12-31' });
    await expect(renew('1', { days: 1 })).rejects.toThrow('9999-12-31 plus 1 day is after the year 9999');
  });
});

describe('from a file', () => {
  test('moves the licenses, replaces their files, and is safe to run twice', async () => {
    expect((await shop.renew(shopExport('renewals.csv'), { dryRun: true, signer: undefined })).renewals).toEqual([
      { row: 2, number: '1', previousExpiry: '2029-01-01', expiry: '2030-01-01' },
      { row: 3, number: '3', previousExpiry: '2029-06-01', expiry: '2030-01-01' },
    ]);
    expect(versions('1')).toBe(1);
    await Promise.all([shop.renew(shopExport('renewals.csv')), shop.renew(shopExport('renewals.csv'))]);
    expect(await shop.renew(shopExport('renewals.csv'))).toMatchObject({ renewals: [], unchanged: 2 });
    expect([versions('1'), await shop.written('expiry')]).toEqual([2, ['2030-01-01', 'never', '2030-01-01']]);
  });

  test('an old file does not undo a later renewal', async () => {
    await shop.renew(shopExport('renewals.csv'));
    await renew('1', { expiry: '2031-01-01' });
    expect(await shop.renew(shopExport('renewals.csv'))).toMatchObject({ skipped: [{ row: 2 }] });
    expect(shop.ledger.get('1').license.expiry).toBe('2031-01-01');
  });

  test('days count from the purchase, once', async () => {
    const options = { map: { 'Paid at': 'purchased' }, defaults: { days: 365 } };
    const rows = 'number,Paid at,Status,Product Name\n1,2029-02-01,Paid,Renewal\n3,2029-02-01,Failed,Renewal\n';
    for (let run = 0; run < 2; run++) await shop.renew(rows, options);
    expect(await shop.written('expiry', 'product')).toEqual(['2030-02-01 Atlas', 'never Atlas', '2029-06-01 Atlas']);
    expect(versions('1')).toBe(2);
  });

  test('shortening warns, or with extendOnly is left out', async () => {
    const rows = 'number,expiry\n2,2999-01-01\n';
    expect(await shop.renew(rows, { extendOnly: true })).toMatchObject({ unchanged: 1 });
    await shop.renew(rows);
    expect(shop.said()).toMatch(/from never to 2999-01-01/);
  });

  test('a feature that says no is withdrawn', async () => {
    await renew('1', { features: { a: true, b: true } });
    await shop.renew('number,feature:a\n1,no\n');
    expect(Object.keys(shop.ledger.get('1').license.features)).toEqual(['b']);
  });

  test.each([
    ['number,days\n1,365\n', /add the days again.*purchased/],
    ['number,expiry\n1,2030-01-01\n9,2030-01-01\n', /row 3: The ledger has no license "9"/],
    ['number,expiry\n1,2030-01-01\n,2030-01-01\n', /row 3: there is no number/],
    ['number,expiry\n1,\n', /nothing is to be changed/],
    ['email,expiry\nann@example.com,2030-01-01\n', /No column gives the number/],
  ])('%j is refused, and nothing changes', async (contents, message) => {
    await expect(shop.renew(contents)).rejects.toThrow(message);
    expect(versions('1')).toBe(1);
  });

  test('a file that cannot be written says that the ledger changed, and a rerun writes it', async () => {
    const blocked = shop.space.path('new', '3.xml');
    const out = shop.space.path('new');
    await expect(
      shop.renew(shopExport('renewals.csv'), { out, force: true, onProgress: () => mkdirSync(blocked) }),
    ).rejects.toThrow(/License 3 is recorded in the ledger.*same command again/);
    rmSync(blocked, { recursive: true });
    await shop.renew(shopExport('renewals.csv'), { out });
    expect([versions('3'), shop.space.read('new/3.xml')]).toEqual([2, shop.ledger.get('3').text]);
  });
});

describe('what callers pass', () => {
  /** An object that gives each value through its class. */
  function instance(values) {
    class Given {}
    for (const [name, value] of Object.entries(values))
      Object.defineProperty(Given.prototype, name, typeof value === 'function' ? { value } : { get: () => value });
    return new Given();
  }

  test('null means not given', async () => {
    const terms = { email: null, seats: null, start: null, days: null, users: null, fields: { note: null } };
    const issued = await shop.issueOne({ ...terms, number: '7', expiry: 'never', features: { a: null, b: true } });
    expect([issued.license.email, issued.license.features, issued.license.fields]).toEqual([undefined, { b: '' }, {}]);
    const { license } = await renew('1', { ...terms, product: null, features: null, remove: null, edition: 'Pro' });
    expect(license).toMatchObject({ product: 'Atlas', edition: 'Pro' });
  });

  test('class instances lose nothing', async () => {
    const terms = instance({ number: '7', expiry: '2999-01-01', seats: 2, features: instance({ a: true }) });
    const options = instance({ ...shop.options, armor: true });
    expect(await issueLicense(terms, options)).toMatchObject({
      text: expect.stringMatching(/^-----BEGIN/),
      license: { seats: 2 },
    });
    const changes = instance({ expiry: '2998-01-01', remove: ['seats'], features: instance({ a: false }) });
    const { license } = await renewLicense('7', changes, options);
    expect([license.expiry, license.seats, license.features]).toEqual(['2998-01-01', undefined, {}]);
    expect(shop.said()).toContain('shortened');

    await issueBulk(
      instance({
        ...shop.options,
        from: pathToFileURL(shop.space.write('a b.csv', 'Id\n8\n')),
        out: pathToFileURL(shop.space.path('c d')),
        map: instance({ Id: 'number' }),
        defaults: instance({ days: 1, seats: 4, fields: instance({ note: 'x' }) }),
      }),
    );
    expect(shop.ledger.get('8').license).toMatchObject({ seats: 4, fields: { note: 'x' } });
    expect(shop.space.read('c d/8.xml')).toBe(shop.ledger.get('8').text);
  });
});

test('the commands print old and new, and can be run again', () => {
  const space = workspace(acme);
  space.write('orders.csv', 'number,Status\n1,Paid\n2,Failed\n3,Odd\n');
  const issued = space.run('issue --from orders.csv --out out --expiry never --where Status!=Odd --skip-existing');
  expect(issued.stderr).toContain('Issued 1 license into out; skipped 2 rows.');
  expect(space.run('renew 1 --expiry 2998-01-01').stderr).toContain('expiry 2998-01-01, was never');
  const retry = 'renew 1 --expiry 2999-01-01 --extend-only --out one.xml';
  space.ok(retry);
  expect(space.run(retry)).toMatchObject({ status: 0, stderr: expect.stringContaining('unchanged') });
  const many = space.run('renew --from orders.csv --where number=1 --expiry 3000-01-01 --out out');
  expect(many.stderr).toContain('License 1: expiry 3000-01-01, was 2999-01-01.');
  expect(space.read('out/1.xml')).toBe(space.ok('get 1'));
  for (const command of ['renew', 'renew 1 --from orders.csv', 'renew 1 --days 1 --all-rows'])
    expect(space.run(command).status).toBe(2);
});
