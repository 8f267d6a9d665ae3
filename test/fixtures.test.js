import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createLicenseClient } from '../src/client/index.ts';
import { isRetired } from '../src/desk/endings.ts';
import { activationKey, openLedger } from '../src/issuer/index.ts';
import { numberForKey } from '../src/issuer/ledger/activation-keys.ts';
import { restoredThrough } from '../src/issuer/ledger/restored.ts';
import { seatsOf } from '../src/issuer/ledger/seats.ts';
import { MIGRATIONS } from '../src/issuer/ledger/file/schema.ts';
import { storeOf } from '../src/issuer/ledger/store.ts';
import { trialOf } from '../src/issuer/ledger/trials.ts';
import { unsentMail } from '../src/issuer/ledger/outbox.ts';
import { eventsOf } from '../src/desk/purchases/events.ts';
import { verifyNotice } from '../src/verifier/internal.ts';
import { decryptLicense, verifyLicense, verifyUser } from '../src/verifier/index.ts';
import { machineFingerprint } from '../src/verifier/node/index.ts';
import { workspace } from './support/cli.js';
import { cases, fixture, fixturePath } from './support/fixtures.js';

const publicKey = fixture('keys/rsa.pem');

test.each(cases)('$file is $expected', async ({ input, options, expected }) => {
  expect((await verifyLicense(input, options)).status).toBe(expected);
});

test('the frozen files have not changed', () => {
  const names = readdirSync(fixturePath(''), { recursive: true })
    .map((name) => name.replaceAll('\\', '/'))
    .filter(
      (name) => statSync(fixturePath(name)).isFile() && !['README.md', 'manifest.json', 'SHA256SUMS'].includes(name),
    );
  const sums = names.map((name) => `${createHash('sha256').update(fixture(name)).digest('hex')}  ${name}`);
  expect(sums.sort()).toEqual(fixture('SHA256SUMS').toString().trim().split('\n').sort());
});

test('the frozen encrypted file opens', async () => {
  const plain = await decryptLicense(fixture('statuses/encrypted.xml'), 'hello world');
  expect(Buffer.from(plain)).toEqual(fixture('formats/xmldsig-rsa.xml'));
});

test('the frozen password hash and fingerprint still match', async () => {
  const { license } = await verifyLicense(fixture('statuses/users.xml'), { publicKey });
  expect(await verifyUser(license, 'José', 'example password')).toBe(true);
  const machine = machineFingerprint({ product: 'Atlas', id: 'example-1' });
  expect(fixture('statuses/machine.xml').toString()).toContain(`<machine>${machine}</machine>`);
});

test('the frozen ledger opens whole', async () => {
  const ledger = await openLedger(workspace().write('copy.db', fixture('ledger-v1.db')));
  const kinds = (number) => ledger.history(number).map(({ kind }) => kind);
  expect([...ledger.list()].map(({ license }) => license.number)).toEqual(['1001', '1002', '1003']);
  expect(['1001', '1002', '1003'].map(kinds)).toEqual([
    ['issue', 'renew'],
    ['issue', 'revoke'],
    ['issue', 'activate', 'activate', 'deactivate'],
  ]);
  expect(ledger.get('1001').license.expiry).toBe('2030-12-31');
  expect(ledger.get('1002')).toMatchObject({
    text: fixture('statuses/revoked.xml').toString(),
    revoked: { reason: 'refunded' },
  });
  expect(ledger.get('1003').machines).toEqual([machineFingerprint({ product: 'Atlas', id: 'example-1' })]);
  expect(ledger.history('1003')[1].text).toBe(fixture('statuses/activated.xml').toString());
  ledger.close();
});

test('an old ledger is backed up once before its upgrade, also when two processes meet it, and can be restored', async () => {
  const space = workspace();
  space.write('licenses.db', fixture('ledger-v1.db'));
  expect(await Promise.all([1, 2].map(() => space.start('list').done))).toEqual([0, 0]);
  const backups = readdirSync(space.folder).filter((name) => name.startsWith('licenses.v1-'));
  const versionOf = (name) => space.bytes(name).readUInt32BE(60);
  expect([backups.map(versionOf), versionOf('licenses.db')]).toEqual([[1], MIGRATIONS.length]);
  const listed = space.ok('list --csv');
  space.ok(`restore ${backups[0]} --ledger other.db`);
  expect([space.ok('list --csv --ledger other.db'), versionOf(backups[0])]).toEqual([listed, 1]);
});

test.each(['ledger-v2.db', 'ledger-v3.db'])('the frozen %s opens whole', async (name) => {
  const ledger = await openLedger(workspace().write('copy.db', fixture(name)));
  const read = (steps) => storeOf(ledger).snapshotSync(() => steps);
  expect(ledger.get('2001')).toMatchObject({ checkInDays: 30, machines: ['example-1'] });
  expect([ledger.get('2002').floatingMinutes, ledger.revokedNumbers()]).toEqual([10, ['2003']]);
  expect([read(numberForKey(await activationKey('2001', { ledger }))), ledger.history('2001').length]).toEqual([
    '2001',
    2,
  ]);
  expect(ledger.get(read(trialOf('Atlas', 'example-3'))).license.edition).toBe('Trial');
  const bought = name === 'ledger-v3.db' ? ['payment'] : [];
  expect([read(eventsOf('cs_example')).map(({ fact }) => fact.kind), read(unsentMail(9)).count]).toEqual([
    bought,
    bought.length,
  ]);
  ledger.close();
});

test('the frozen ledger-v4.db opens whole', async () => {
  const ledger = await openLedger(workspace().write('copy.db', fixture('ledger-v4.db')));
  const read = (steps) => storeOf(ledger).snapshotSync(() => steps);
  const isRetiredFile = async (name) => {
    const { license } = await verifyLicense(fixture(`seats/${name}`), { publicKey: fixture('seats/public.pem') });
    return isRetired(ledger.get('4001'), license);
  };
  expect([await isRetiredFile('retired.xml'), await isRetiredFile('lease.xml')]).toEqual([true, false]);
  expect(read(seatsOf('4001'))).toMatchObject([{ name: 'Example PC', lastSeen: expect.stringMatching(/^2026-12-23/) }]);
  expect([read(restoredThrough()), ledger.history('4001').length, ledger.has('4002')]).toEqual([7, 6, true]);
  ledger.close();
});

test('the frozen ledger-v5.db opens whole', async () => {
  const space = workspace();
  space.write('licenses.db', fixture('ledger-v5.db'));
  expect(space.ok('activation-key 5001').trim()).toBe('example-0000-4000-8000-9f3c71d5e2ab');
  expect(space.ok('get 5001 --history')).toMatch(
    /app +example-1 \(Example PC\)\n.*example-support +checkInDays 30 -> 7\n.*example-support +An example note/,
  );
  expect(space.ok('token list')).toMatch(/example-accounts +read-only.*\nexample-support +full/);
});

test("the client's frozen record gives its newer lease", async () => {
  const space = workspace();
  const path = space.write('license.xml', fixture('seats/lease.xml'));
  space.write('license.xml.kept/client-0.json', fixture('seats/record.json'));
  const client = createLicenseClient({
    ...{ path, product: 'Example App', machine: 'example-2', now: '2027-01-10' },
    publicKey: fixture('seats/public.pem'),
    url: 'http://127.0.0.1',
    fetch: () => Promise.reject(new Error('offline')),
  });
  client.close();
  expect((await client.check()).status).toBe('valid');
});

test('the frozen lease and notice still read', async () => {
  const options = { publicKey: fixture('service/public.pem'), machine: 'example-1' };
  const statusOn = async (now) => (await verifyLicense(fixture('service/lease.xml'), { ...options, now })).status;
  expect(await Promise.all(['2027-01-01', '2027-02-01', '2031-01-01'].map(statusOn))).toEqual([
    'valid',
    'check-in-needed',
    'expired',
  ]);
  expect(await verifyNotice(fixture('service/notice.xml').toString(), options)).toMatchObject({
    code: 'revoked',
    number: '2003',
    nonce: 'example',
  });
});
