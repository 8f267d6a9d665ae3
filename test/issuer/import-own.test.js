import { copyFileSync, existsSync, rmSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  activateLicense,
  exportPrivateKey,
  importLicense,
  importRevocations,
  issueLicense,
  openLedger,
  renewLicense,
  signRevocations,
} from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { FORMATS, vendor } from '../support/signing.js';

const [acme, rsa] = await Promise.all([vendor('ec'), vendor('rsa')]);
const EXPIRY = '2999-12-31';

afterEach(() => vi.useRealTimers());
const on = (day) => vi.setSystemTime(new Date(`2026-01-${String(day).padStart(2, '0')}T12:00:00Z`));

async function opened(path, { signer } = acme) {
  const ledger = await openLedger(path);
  onTestFinished(() => ledger.close());
  return { ledger, signer };
}

const stateOf = (ledger) =>
  [...ledger.list()].map(({ text, machines, revoked }) => ({ text, machines, revoked: revoked !== null }));

/** A backup, the ledger a month later, and the files signed in between. */
async function lostMonth() {
  const space = workspace(acme);
  const live = await opened(space.path('live.db'));
  on(1);
  const files = {
    first: await issueLicense({ number: '1', expiry: 'never', seats: 2, features: { export: true } }, live),
    kept: await issueLicense({ number: '2', expiry: EXPIRY }, live),
  };
  copyFileSync(space.path('live.db'), space.path('backup.db'));
  files.sameSecond = await renewLicense('2', { edition: 'Pro' }, live);
  files.early = await activateLicense('1', 'a', live);
  on(2);
  files.shorter = await renewLicense('1', { expiry: '2998-01-01', remove: ['feature:export'] }, live);
  files.late = await activateLicense('1', 'a', live);
  files.new = await issueLicense({ number: '3', expiry: '2997-01-01', seats: 1 }, live);
  files.longer = await renewLicense('3', { expiry: EXPIRY }, live);
  files.copy = await activateLicense('3', 'b', live);
  live.ledger.revoke('2');
  files.list = { text: await signRevocations(['2'], live) };
  vi.useRealTimers();
  for (const [name, { text }] of Object.entries(files)) space.write(`${name}.xml`, text);
  copyFileSync(space.path('backup.db'), space.path('licenses.db'));
  return { space, live, files, names: Object.keys(files) };
}

test('the files give the lost ledger back in any order, and again change nothing', async () => {
  const { space, live, files, names } = await lostMonth();
  const orders = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed: 12, numRuns: 12 });
  for (const [index, order] of [names.toReversed(), ...orders].entries()) {
    copyFileSync(space.path('backup.db'), space.path(`${index}.db`));
    const { ledger, signer } = await opened(space.path(`${index}.db`));
    const takeAll = async () => {
      for (const name of order) {
        if (name === 'list') await importRevocations(files.list.text, { oldKey: acme.publicKey, ledger });
        else await importLicense(files[name].text, { ledger, signer });
      }
      return ['1', '2', '3'].map((number) => ledger.history(number));
    };
    expect(await takeAll()).toEqual(await takeAll());
    expect(stateOf(ledger), order.join()).toEqual(stateOf(live.ledger));
    expect((await activateLicense('1', 'a', { ledger, signer })).text).toBe(files.late.text);
  }
});

describe('the command', () => {
  const lockKey = async (space) =>
    space.write(
      'keys/private.pem',
      await exportPrivateKey(acme.privateKey, { format: 'pem', newPassphrase: 'fictional words' }),
    );

  test('needs no key flag, folder or passphrase, and previews without a change', async () => {
    const { space, live, names } = await lostMonth();
    await lockKey(space);
    expect(space.read('keys/private.pem')).toContain('ENCRYPTED');
    const command = ['import', ...names.toReversed().map((name) => `${name}.xml`), '--json'];
    const outcomes = (text) =>
      Object.fromEntries(
        jsonLines(text).map(({ file, takenBack, revocations }) => [file, takenBack ?? revocations.revoked]),
      );
    const common = { 'first.xml': 'known', 'shorter.xml': 'in-force', 'copy.xml': 'seated', 'list.xml': ['2'] };
    expect(outcomes(space.ok([...command, '--dry-run']))).toMatchObject(common);
    expect(space.bytes('licenses.db').equals(space.bytes('backup.db'))).toBe(true);
    expect(outcomes(space.ok(command))).toMatchObject({ ...common, 'new.xml': 'superseded' });
    expect(stateOf((await opened(space.path('licenses.db'))).ledger)).toEqual(stateOf(live.ledger));
  });

  test('asks for the passphrase for a copy without its license', async () => {
    const { space } = await lostMonth();
    await lockKey(space);
    expect(space.run('import copy.xml')).toMatchObject({ status: 2, stderr: expect.stringContaining('passphrase') });
    space.ok('import copy.xml', { env: { LICSIGN_PASSPHRASE: 'fictional words' } });
    expect(space.ok('get 3')).not.toContain('<machine>');
  });

  test('refuses changed files and those of another key, and a dry run makes no ledger', async () => {
    const { space, files } = await lostMonth();
    space.write('changed.xml', files.shorter.text.replace('2998', '2999'));
    space.write('changed-list.xml', files.list.text.replace('>2<', '>1<'));
    space.write('other.xml', await rsa.issue({ expiry: EXPIRY }));
    space.write('other-list.xml', await signRevocations(['1'], rsa));
    const { status, stdout } = space.run('import changed.xml changed-list.xml other.xml other-list.xml --json');
    expect([status, ...jsonLines(stdout).map(({ valid }) => valid)]).toEqual([1, false, false, false, false]);
    expect(space.bytes('licenses.db').equals(space.bytes('backup.db'))).toBe(true);
    rmSync(space.path('licenses.db'));
    expect(space.ok('import new.xml list.xml --dry-run')).toMatch(/3 would be in force[^]*Would revoke 1 number/);
    expect(existsSync(space.path('licenses.db'))).toBe(false);
  });
});

test.each(FORMATS)('a %s file comes back as signed from the text form, or with CRLF', async (format) => {
  const text = await rsa.issue({ expiry: EXPIRY, licensee: 'Škoda (example)' }, { format });
  const armored = (await importLicense(text, { signer: rsa.signer, armor: true })).text;
  for (const input of [armored, Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')]) {
    const options = await opened(workspace().path('ledger.db'), rsa);
    await importLicense(input, options);
    expect(options.ledger.get('1001')).toMatchObject({ text, format });
  }
});

test('two versions of one second and one end give the same ledger in either order', async () => {
  on(1);
  const files = await Promise.all(['Pro', 'Team'].map((edition) => acme.issue({ expiry: EXPIRY, edition })));
  const states = [];
  for (const order of [files, files.toReversed()]) {
    const options = await opened(workspace().path('ledger.db'));
    for (const file of order) await importLicense(file, options);
    states.push(stateOf(options.ledger));
  }
  expect(states[0]).toEqual(states[1]);
});

test('a seat that was freed since stays free, for an older copy too', async () => {
  const { space, files } = await lostMonth();
  const options = await opened(space.path('licenses.db'));
  await importLicense(files.late.text, options);
  options.ledger.deactivate('1', 'a');
  for (const { text } of [files.late, files.early])
    expect((await importLicense(text, options)).takenBack).toBe('deactivated');
  expect(options.ledger.get('1').machines).toEqual([]);
});

test("a retired key's renewal is signed anew, once", async () => {
  const { space, files } = await lostMonth();
  const options = { ...(await opened(space.path('licenses.db'), await vendor('ec'))), oldKey: acme.publicKey };
  const outcomes = [];
  for (const { text } of [files.shorter, files.first, files.shorter])
    outcomes.push((await importLicense(text, options)).takenBack);
  expect(outcomes).toEqual(['in-force', 'superseded', 'known']);
  expect(options.ledger.get('1').license.xml).toBe(files.shorter.license.xml);
  expect(options.ledger.get('1').keyId).not.toBe(files.shorter.keyId);
});

test("a .NET program's file of the same key is still issued anew", async () => {
  const file = rsa.signAnything('<lic><number>1</number><expiry>02/03/2999</expiry></lic>');
  const { license, format } = await importLicense(file, { signer: rsa.signer, dateOrder: 'dmy' });
  expect([license.expiry, format]).toEqual(['2999-03-02', 'xmldsig']);
});

describe('a revocation list', () => {
  test('undoes nothing, and yields to a later unrevoke', async () => {
    const options = await opened(workspace().path('ledger.db'));
    const { ledger } = options;
    on(1);
    for (const number of ['1', '2', '3', '4']) {
      await issueLicense({ number, expiry: EXPIRY }, options);
      ledger.revoke(number);
    }
    ledger.unrevoke('1');
    on(2);
    const list = await signRevocations(['1', '2', '3'], options);
    ledger.unrevoke('2');
    expect(await importRevocations(list, { oldKey: acme.publicKey, ledger })).toEqual({
      issued: '2026-01-02T12:00:00.000Z',
      revoked: ['1'],
      unknown: [],
      unrevokedSince: ['2'],
      alreadyRevoked: ['3'],
      notListed: ['4'],
    });
    expect(ledger.revokedNumbers()).toEqual(['1', '3', '4']);
  });

  test('revokes a number that the ledger lacks, which stays revoked when its license comes back', async () => {
    const options = await opened(workspace().path('ledger.db'));
    const { ledger } = options;
    const list = await signRevocations(['1001'], options);
    expect((await importRevocations(list, { oldKey: acme.publicKey, ledger })).unknown).toEqual(['1001']);
    expect(ledger.revokedNumbers()).toEqual(['1001']);
    await importLicense(await acme.issue({ expiry: EXPIRY }), options);
    expect(ledger.get('1001').revoked).not.toBeNull();
  });
});
