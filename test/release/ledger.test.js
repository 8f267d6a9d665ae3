// A ledger that the release kept opens whole today, and the vendor's work goes on in it.
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { eachRelease, today } from './builds.js';
import { EVERY_TERM, SCALARS, termsOf } from './terms.js';

const [FOREIGN_KEYS, OLD_KEYS, KEYS, NEXT_KEYS] = [keyPair(), keyPair(), keyPair(), keyPair()];
const plain = (number) => ({ number, product: 'Atlas', expiry: '2090-01-01' });

/** Records every kind of event. */
async function keepLedger({ issuer }, folder) {
  const ledger = await issuer.openLedger(join(folder, 'licenses.db'));
  const options = { ledger, signer: await issuer.loadSigner(OLD_KEYS.privateKey) };
  await issuer.issueLicense(EVERY_TERM, options);
  await issuer.issueLicense(plain('simple'), { ...options, format: 'simple' });
  for (const number of ['renewed', 'revoked', 'restored']) await issuer.issueLicense(plain(number), options);
  await issuer.renewLicense('renewed', { expiry: '2091-01-01', features: { api: true } }, options);
  ledger.revoke('revoked', 'Rückerstattung');
  ledger.revoke('restored');
  ledger.unrevoke('restored');
  await issuer.issueLicense({ ...plain('seats'), seats: 2 }, options);
  await issuer.activateLicense('seats', 'desk', options);
  await issuer.activateLicense('seats', 'laptop', options);
  ledger.deactivate('seats', 'desk');
  await issuer.activateLicense('seats', 'server', options);
  const foreign = await issuer.issueLicense(plain('imported'), {
    signer: await issuer.loadSigner(FOREIGN_KEYS.privateKey),
  });
  await issuer.importLicense(foreign.text, { ...options, oldKey: FOREIGN_KEYS.publicKey });
  await issuer.reissueLicenses({ ledger, signer: await issuer.loadSigner(KEYS.privateKey), out: join(folder, 'sent') });
  ledger.close();
}

async function contentsOf({ issuer }, path) {
  const ledger = await issuer.openLedger(path, { create: false });
  const numbersOf = (filter) => [...ledger.list(filter)].map(({ license }) => license.number);
  const contents = {
    entries: [...ledger.list()].map(({ text, license, format, keyId, revoked, machines }) => ({
      ...{ text, format, keyId, revoked, machines },
      license: termsOf(license),
      history: ledger.history(license.number),
    })),
    revoked: ledger.revokedNumbers(),
    found: numbersOf({ search: 'SÖHNE', product: 'Atlas' }),
    expiring: numbersOf({ expiring: 36500 }),
  };
  ledger.close();
  return contents;
}

eachRelease((release) => {
  let folder;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'licsign-ledger-'));
    await keepLedger(release, folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  /** A copy for each use, since opening a ledger may migrate it. */
  function vendor() {
    const space = workspace(KEYS);
    cpSync(folder, space.folder, { recursive: true });
    return space;
  }
  const contents = (build, space = vendor()) => contentsOf(build, space.path('licenses.db'));

  test('every license, seat and event is as the release reads it', async () => {
    const released = await contents(release);
    const kinds = new Set(released.entries.flatMap(({ history }) => history.map(({ kind }) => kind)));
    expect([...kinds].sort().join(' ')).toBe('activate deactivate import issue reissue renew revoke unrevoke');
    expect(released).toMatchObject({ revoked: ['revoked'], found: [SCALARS.number] });
    expect(released.entries).toHaveLength(7);
    expect(await contents(today)).toMatchObject(released);
  });

  test.each(['list --json', 'get seats --history --json', 'get revoked --json'])('`%s` gives the same', (words) => {
    expect(jsonLines(today.cli(vendor(), words))).toMatchObject(jsonLines(release.cli(vendor(), words)));
  });

  test('a repeated request gets the stored file, and records nothing', async () => {
    const space = vendor();
    const before = await contents(release);
    const stored = (number) => before.entries.find(({ license }) => license.number === number);
    const ledger = await today.issuer.openLedger(space.path('licenses.db'));
    const options = { ledger, signer: await today.issuer.loadSigner(KEYS.privateKey) };
    expect(await today.issuer.issueLicense(EVERY_TERM, options)).toMatchObject({
      created: false,
      text: stored(SCALARS.number).text,
    });
    expect(await today.issuer.activateLicense('seats', 'laptop', options)).toMatchObject({
      created: false,
      text: stored('seats').history.findLast(({ machine }) => machine === 'laptop').text,
    });
    await expect(today.issuer.activateLicense('seats', 'desk', options)).rejects.toMatchObject({ code: 'seats-taken' });
    ledger.close();
    expect(await contents(today, space)).toMatchObject(before);
  });

  test('a bulk run of the release is recognised, also for rows without a number', async () => {
    const space = workspace(KEYS);
    space.write('orders.csv', 'licensee,email\nAnn Example,ann@example.com\nBob Example,bob@example.com\n');
    const words = 'issue --from orders.csv --out sent --expiry 2090-01-01';
    release.cli(space, words);
    const before = await contents(release, space);
    expect(before.entries).toHaveLength(2);
    today.cli(space, words);
    expect(await contents(today, space)).toMatchObject(before);
    expect(readdirSync(space.path('sent'))).toHaveLength(2);
  });

  test('work goes on, earlier events stay, and released apps take the new files', async () => {
    const space = vendor();
    const run = (words) => today.cli(space, words);
    const verify = (text, options) => release.verifier.verifyLicense(text, { publicKey: KEYS.publicKey, ...options });

    expect(await verify(run('renew renewed --days 10'))).toMatchObject({
      status: 'valid',
      license: { expiry: '2091-01-11', features: { api: '' } },
    });
    expect(run('renew simple --edition Pro')).toContain('<signature>');
    run('deactivate seats --machine laptop');
    expect((await verify(run('activate seats --machine desk'), { machine: 'desk' })).status).toBe('valid');
    expect((await verify(run('issue --number new --expiry never'))).status).toBe('valid');
    run('revoke revoked --undo');
    run('revoke imported --reason refunded');
    const revocations = run('revocations');
    expect((await verify(run('get imported'), { revocations })).status).toBe('revoked');
    expect((await verify(run('get restored'), { revocations })).status).toBe('valid');

    space.write('next.pem', NEXT_KEYS.privateKey);
    run('reissue --key next.pem --out rotated');
    // Seven licenses that are not revoked, and two activated copies.
    expect(readdirSync(space.path('rotated'))).toHaveLength(9);
    expect((await verify(space.read('rotated/revoked.xml'), { publicKey: NEXT_KEYS.publicKey })).status).toBe('valid');

    const after = await contents(today, space);
    const entry = (number) => after.entries.find(({ license }) => license.number === number);
    expect(after.revoked).toEqual(['imported']);
    expect(entry('seats').machines.sort()).toEqual(['desk', 'server']);
    for (const { license, history } of (await contents(release)).entries) {
      expect(entry(license.number).history.slice(0, history.length)).toMatchObject(history);
    }
  });
});
