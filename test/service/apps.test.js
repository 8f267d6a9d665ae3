import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fingerprintOf } from '../../src/verifier/internal.ts';
import { testOnFile } from '../support/postgres/switch.js';
import { DAY, startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
const verdict = (text, options) => acme.verify(text, { now: undefined, machine: 'a', ...options });

async function sold(terms, options) {
  const service = await startService(acme, options);
  const { activationKey: key, license } = await service.issue({ number: '1', ...terms });
  const activate = (machine, more) => service.post('activate', { key, product: 'Atlas', machine, ...more });
  const refresh = ({ license }, nonce) => service.post('refresh', { license, nonce });
  const seats = async () => (await service.admin('GET', '/1/seats')).seats.map(({ machine }) => machine);
  return { ...service, key, file: license, activate, refresh, seats };
}

describe('activate', () => {
  test('gives a lease that repeats the nonce, and one seat for each machine', async () => {
    const { activate, seats } = await sold({ plan: 'pro', graceDays: 5 });
    const { license } = await activate('a', { nonce: 'n"<1' });
    const result = await verdict(license);
    expect(result).toMatchObject({
      status: 'valid',
      daysLeft: 365,
      license: { machine: 'a', features: { export: '' } },
    });
    expect([result.license.graceDays, result.license.xml]).toEqual([
      undefined,
      expect.stringContaining('nonce="n&quot;&lt;1"'),
    ]);
    expect((await verdict(license, { now: Date.now() + 29 * DAY })).status).toBe('valid');
    expect((await verdict(license, { now: Date.now() + 31 * DAY })).status).toBe('check-in-needed');
    expect((await verdict(license, { now: Date.now() + 367 * DAY })).status).toBe('expired');
    const statuses = [];
    for (const machine of ['a', 'b', 'c']) statuses.push((await activate(machine)).code);
    expect([statuses, await seats()]).toEqual([
      [undefined, undefined, 'seats-taken'],
      ['a', 'b'],
    ]);
  });

  test('a lease covers the grace and ends with it', async () => {
    const { license } = await (await sold({ plan: 'pro', days: 2, graceDays: 3 })).activate('a');
    const statuses = [1, 4, 6].map(async (days) => (await verdict(license, { now: Date.now() + days * DAY })).status);
    expect(await Promise.all(statuses)).toEqual(['valid', 'grace', 'expired']);
  });

  test('a license without seats comes as it is, however the key is typed', async () => {
    const { activate, key, file } = await sold({ product: 'Atlas', expiry: 'never' });
    const typed = ` ${key.toLowerCase().replaceAll('-', '\u2013\u200B ').replaceAll('0', 'O').replaceAll('1', 'l')}\n`;
    expect(await activate('a', { key: typed })).toEqual({ http: 200, license: file });
  });

  test('refusals have their status, and none is signed', async () => {
    const { activate, admin, pass } = await sold({ plan: 'pro' });
    const refusal = (http, code) => ({ http, code, message: expect.not.stringContaining('licsign') });
    expect(await activate('a', { key: 'ABCDE' })).toEqual(refusal(404, 'unknown-key'));
    expect(await activate('a', { product: 'Other' })).toEqual(refusal(403, 'wrong-product'));
    pass(400 * DAY);
    expect(await activate('a')).toEqual(refusal(403, 'expired'));
    await admin('POST', '/1/revoke');
    expect(await activate('a')).toEqual(refusal(403, 'revoked'));
  });

  test('a replaced key stops working, and its copies go on', async () => {
    const { activate, admin, refresh } = await sold({ plan: 'pro' });
    const copy = await activate('a');
    const { activationKey } = await admin('POST', '/1/activation-key', { replace: true });
    expect(
      [await activate('b'), await activate('b', { key: activationKey }), await refresh(copy)].map(({ http }) => http),
    ).toEqual([404, 200, 200]);
  });

  test('wrong keys are limited, and a right one from the same address still works', async () => {
    const { activate } = await sold({ plan: 'pro' }, { config: { limits: { wrongKeysPerMinute: 2 } } });
    const statuses = [];
    for (const more of [{ key: 'x' }, { key: 'y' }, { key: 'z' }, {}]) statuses.push((await activate('a', more)).http);
    expect(statuses).toEqual([404, 404, 429, 200]);
  });
});

describe('refresh', () => {
  test.each([{ plan: 'pro' }, { product: 'Atlas', days: 365, seats: 1 }, { product: 'Atlas', days: 365 }])(
    'follows %j through its life',
    async (terms) => {
      const { activate, refresh, admin, pass } = await sold(terms);
      const first = await activate('a');
      pass(400 * DAY);
      expect(await refresh(first)).toEqual({ http: 403, code: 'expired', message: expect.any(String) });
      await admin('POST', '/1/renew', { expiry: '2099-01-01', features: { api: true } });
      const renewed = await verdict((await refresh(first)).license, { now: Date.now() + 401 * DAY });
      expect(renewed).toMatchObject({ status: 'valid', license: { features: { api: '' } } });
      await admin('POST', '/1/revoke');
      expect(await refresh(first, 'n1')).toMatchObject({
        http: 403,
        code: 'revoked',
        notice: expect.stringContaining('<nonce>n1</nonce>'),
      });
      await admin('POST', '/1/revoke', { undo: true });
      expect((await refresh(first)).http).toBe(200);
    },
  );

  test('a file with seats and no machine takes none', async () => {
    const { refresh, file, seats } = await sold({ plan: 'pro' });
    expect([await refresh({ license: file }), await seats()]).toEqual([{ http: 200, license: file }, []]);
  });

  test('while a renewal waits for its start, the lease is of the version that runs', async () => {
    const { activate, refresh, admin } = await sold({ plan: 'pro' });
    const first = await activate('a');
    await admin('POST', '/1/renew', { start: '2098-01-01', expiry: '2099-01-01' });
    expect((await verdict((await refresh(first)).license)).status).toBe('valid');
  });

  test('after a restore nothing is refused with a signature, and a lost seat is taken again', async () => {
    const { activate, refresh, admin, space, seats, issue } = await sold({ plan: 'pro' });
    space.ok('backup --out copy.db');
    const [first, other] = [await activate('a'), await issue({ plan: 'pro' })];
    await admin('POST', '/1/renew', { days: 100 });
    const renewed = await refresh(first);
    space.ok('restore copy.db');
    const unknown = { http: 404, code: 'unknown-number', message: expect.any(String) };
    expect([await refresh(other), await refresh(renewed)]).toEqual([unknown, unknown]);
    expect([(await refresh(first)).http, await seats()]).toEqual([200, ['a']]);
  });

  test.each([
    ['an undo', ['revoke', {}], ['revoke', { undo: true }], { code: 'revoked', notice: expect.any(String) }],
    ['a renewal', ['renew', { expiry: '2020-01-01' }], ['renew', { expiry: '2090-01-01' }], { http: 200 }],
  ])('a restore that loses %s ends no lease that was given after it', async (_, end, revive, ending) => {
    const { activate, refresh, admin, space, pass } = await sold({ plan: 'pro', expiry: '2090-01-01' });
    const before = await activate('a');
    await admin('POST', `/1/${end[0]}`, end[1]);
    space.ok('backup --out copy.db');
    pass(DAY);
    await admin('POST', `/1/${revive[0]}`, revive[1]);
    const after = await refresh(before);
    space.ok('restore copy.db');
    expect(await refresh(after)).toEqual({ http: 404, code: 'unknown-number', message: expect.any(String) });
    expect(await refresh(before)).toMatchObject(ending);
  });

  testOnFile.each([
    ['deleted', (path) => rmSync(path)],
    ['damaged', (path) => writeFileSync(path, Buffer.alloc(4096), { flag: 'r+' })],
  ])('a ledger that was %s is served again once it is restored', async (_, lose) => {
    const { activate, refresh, space, seats } = await sold({ plan: 'pro' });
    const first = await activate('a');
    space.ok('backup --out copy.db');
    lose(space.path('licenses.db'));
    expect([(await refresh(first)).code, (await activate('b')).code]).toEqual(['busy', 'busy']);
    space.ok('restore copy.db');
    const replies = await Promise.all([refresh(first), activate('b')]);
    expect([replies.map(({ http }) => http), await seats()]).toEqual([
      [200, 200],
      ['a', 'b'],
    ]);
    space.ok('revoke 1');
    expect((await refresh(first)).code).toBe('revoked');
  });

  test('a copy of a lost renewal gets a later period, unless the number is someone else’s now', async () => {
    const { activate, refresh, admin, space } = await sold({ plan: 'pro', email: 'ann@example.com' });
    space.ok('backup --out copy.db');
    await admin('POST', '/1/renew', { days: 100 });
    const renewed = await activate('a');
    space.ok('restore copy.db');
    await admin('POST', '/1/renew', { days: 200 });
    expect((await refresh(renewed)).http).toBe(200);
    await admin('POST', '/1/renew', { email: 'bob@example.com' });
    expect((await refresh(renewed)).code).toBe('unknown-number');
  });

  test('only genuine files count, and those of an old key only while it is trusted', async () => {
    const old = await sold({ plan: 'pro' });
    const copy = await old.activate('a');
    expect((await old.refresh({ license: copy.license.replace('>a<', '>b<') })).code).toBe('bad-license');
    const next = await vendor('ec');
    const refreshAt = async (trustKeys) =>
      (await startService(next, { space: old.space, trustKeys })).post('refresh', { license: copy.license });
    expect((await refreshAt([])).code).toBe('bad-license');
    expect(
      (await next.verify((await refreshAt([acme.publicKey])).license, { now: undefined, machine: 'a' })).status,
    ).toBe('valid');
  });
});

describe('seats', () => {
  test('freeing is safe to repeat, is limited, and ends that copy at its next refresh', async () => {
    const { activate, refresh, post, pass, admin } = await sold(
      { plan: 'pro' },
      { config: { limits: { movesPerMonth: 1 } } },
    );
    const [a, b] = [await activate('a'), await activate('b')];
    const free = async ({ license }) => (await post('deactivate', { license })).code;
    expect([await free(a), await free(a), await free(b)]).toEqual([undefined, undefined, 'too-many-moves']);
    expect(await refresh(a)).toMatchObject({
      code: 'deactivated',
      notice: expect.stringContaining('<machine>a</machine>'),
    });
    pass(31 * DAY);
    expect(await free(b)).toBeUndefined();
    await activate('a');
    expect((await admin('DELETE', '/1/seats/a')).seatsTaken).toBe(0);
  });

  test('a floating seat is free once its lease has lapsed, and heartbeats leave no trace', async () => {
    const { activate, refresh, pass, seats, admin } = await sold({ plan: 'team' });
    const a = await activate('a');
    for (let beat = 0; beat < 3; beat++) {
      pass(9 * 60_000);
      expect([(await activate('b')).code, (await refresh(a)).http]).toEqual(['seats-taken', 200]);
    }
    pass(11 * 60_000);
    expect([(await activate('b')).http, await refresh(a)]).toEqual([
      200,
      { http: 409, code: 'seats-taken', message: expect.any(String) },
    ]);
    pass(11 * 60_000);
    expect([(await refresh(a)).http, await seats()]).toEqual([200, ['a']]);
    expect((await admin('GET', '/1')).history.map(({ kind }) => kind)).toEqual(['issue']);
  });

  test('a borrowed seat stays taken, and a check-in does not shorten its lease', async () => {
    const { activate, refresh, pass, space } = await sold({ plan: 'team' });
    const borrowed = await refresh({ license: space.ok('activate 1 --machine a --lease-days 7') });
    pass(6 * DAY);
    expect([
      (await verdict(borrowed.license, { now: Date.now() + 6 * DAY })).status,
      (await activate('b')).code,
    ]).toEqual(['valid', 'seats-taken']);
  });
});

test('a machine has one trial, also after a rename or its end', async () => {
  const { post, pass } = await startService(acme, { config: { limits: { trialsPerDay: 2 } } });
  const machine = (systemId, hostname = 'pc') => fingerprintOf('Atlas', { systemId, hostname });
  const ask = (id, more) => post('trials', { product: 'Atlas', machine: id, ...more });
  const first = await ask(machine('1'), { email: 'ann@example.com' });
  expect(await verdict(first.license, { machine: machine('1') })).toMatchObject({
    status: 'valid',
    daysLeft: 14,
    license: { edition: 'Trial' },
  });
  pass(20 * DAY);
  expect([await ask(machine('1', 'renamed')), (await ask('x', { product: 'Other' })).code]).toEqual([
    first,
    'no-trial',
  ]);
  expect([(await ask(machine('2'))).http, (await ask(machine('3'))).http, (await ask(machine('1'))).http]).toEqual([
    200, 429, 200,
  ]);
});

test('the revocation list has an ETag that follows it, and any origin may ask', async () => {
  const { url, admin, file } = await sold({ plan: 'pro' });
  const get = (etag = '') =>
    fetch(`${url}/v1/revocations`, { headers: { 'if-none-match': etag, origin: 'https://app.example' } });
  const { headers } = await get();
  expect([headers.get('access-control-allow-origin'), (await get(headers.get('etag'))).status]).toEqual(['*', 304]);
  await admin('POST', '/1/revoke');
  expect((await verdict(file, { revocations: await (await get(headers.get('etag'))).text() })).status).toBe('revoked');
  const preflight = await fetch(`${url}/v1/activate`, {
    method: 'OPTIONS',
    headers: {
      origin: 'https://app.example',
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'content-type',
    },
  });
  expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, 'content-type']);
});
