import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { activateLicense, importLicense, openLedger, previewImport, renewLicense } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { signEnveloped } from '../support/enveloped.js';
import { FORMATS, vendor } from '../support/signing.js';

const [acme, old] = await Promise.all([vendor('ec'), vendor('rsa', 1024)]);

const enveloped = (xml) => signEnveloped(xml, old.privateKey);
const preview = (text, options) => previewImport(text, { oldKey: old.publicKey, ...options });

describe('an unknown layout', () => {
  const file = enveloped(
    '<Grant serial="007"><Valid><To>31.12.2030</To></Valid><Seats>5</Seats><Module>a</Module><Module>b</Module></Grant>',
  );

  test('is never guessed perpetual', async () => {
    await expect(preview(file)).rejects.toThrow(/--map.*--expiry.*Valid\/To/);
    await expect(
      preview(enveloped('<License><Id>1</Id><Type>T</Type><Until>2020-01-01</Until></License>')),
    ).rejects.toThrow('expiry is unknown');
  });

  test('is mapped, with nothing dropped and with warnings', async () => {
    const onWarning = vi.fn();
    const license = await preview(file, { map: { '@serial': 'number', To: 'expiry' }, product: 'Atlas', onWarning });
    expect(license).toMatchObject({ number: '007', expiry: '2030-12-31', product: 'Atlas' });
    expect([license.seats, license.fields]).toEqual([
      undefined,
      { 'imported.Seats': '5', Module: 'a', 'Module.2': 'b' },
    ]);
    expect(onWarning.mock.calls.join()).toMatch(/SHA-1.*1024 bits/);
  });

  test('gives only signed content', async () => {
    const padded = file.replace('</Signature>', '<Object><To>never</To></Object></Signature>');
    expect((await preview(padded, { map: { To: 'expiry' } })).expiry).toBe('2030-12-31');
    await expect(preview(file.replace('<Seats>5', '<Seats>6'), { expiry: 'never' })).rejects.toMatchObject({
      code: 'not-authentic',
    });
  });
});

test.each(FORMATS)('our own %s licenses keep every term', async (format) => {
  const terms = {
    expiry: '2030-12-31',
    seats: 2,
    maxVersion: '3',
    features: { a: true },
    fields: { b: ' c\n' },
    users: ['ann'],
  };
  const file = await old.issue(terms, { format, allowWeakKey: true });
  const before = (await old.verify(file, { allowWeakKey: true })).license;
  const { text } = await importLicense(file, { oldKey: old.publicKey, signer: acme.signer });
  expect({ ...(await acme.verify(text)).license, xml: '' }).toEqual({ ...before, xml: '' });
  await expect(preview(file.replace('2030', '2031'))).rejects.toMatchObject({ code: 'not-authentic' });
});

test('the command previews without a key, and never reissues a changed file', () => {
  const space = workspace();
  const file = enveloped(
    '<license id="1" expiration="2030-01-01T00:00:00.0000000" type="Trial"><name>Example</name></license>',
  );
  space.write('good.xml', file);
  space.write('bad.xml', file.replace('2030', '2031'));
  space.write('old.pem', old.publicKey);
  const { status, stdout } = space.run('import bad.xml good.xml --old-key old.pem --dry-run --json');
  expect([status, jsonLines(stdout)]).toMatchObject([
    1,
    [
      { file: 'bad.xml', valid: false, license: null },
      { file: 'good.xml', valid: true, license: { expiry: '2030-01-01T00:00:00Z' } },
    ],
  ]);
  expect(readdirSync(space.folder)).toHaveLength(3);

  space.write('keys/private.pem', acme.privateKey);
  expect(space.run('import bad.xml --old-key old.pem --out out').status).toBe(1);
  expect([readdirSync(space.path('out')), space.ok('list --json')]).toEqual([[], '']);
});

describe('importing again', () => {
  const terms = (more) => old.issue({ number: '1', expiry: '2999-12-31', ...more }, { allowWeakKey: true });

  async function importer() {
    const ledger = await openLedger(workspace().ledger);
    onTestFinished(() => ledger.close());
    const options = { oldKey: old.publicKey, signer: acme.signer, ledger };
    return { ledger, options, take: (file, more) => importLicense(file, { ...options, ...more }) };
  }

  test('never undoes a renewal, with another key too', async () => {
    const { ledger, options, take } = await importer();
    await take(await terms());
    await renewLicense('1', { expiry: '2031-01-01' }, options);
    await take(await terms(), { signer: (await vendor('ec')).signer });
    await take(await terms({ expiry: 'never' }));
    expect((await ledger.promises.get('1')).license.expiry).toBe('2031-01-01');
  });

  test('puts a correction in force, and with --force in the file', async () => {
    const space = workspace(acme);
    space.write('old.xml', await terms());
    space.write('old.pem', old.publicKey);
    space.ok('import old.xml --old-key old.pem --out new');
    space.ok('import old.xml --old-key old.pem --out new --product Atlas --force');
    expect(readdirSync(space.path('new'))).toEqual(['1.xml']);
    expect(space.ok('get 1')).toBe(space.read('new/1.xml'));
    expect(space.run('verify new/1.xml --product Atlas').status).toBe(0);
  });

  test('--force keeps the file of a version that ends later', async () => {
    const space = workspace(acme);
    space.write('old.pem', old.publicKey);
    for (const expiry of ['2999-12-31', '2020-01-01']) {
      space.ok('import - --old-key old.pem --out new --force', { input: await terms({ expiry }) });
    }
    expect(readdirSync(space.path('new'))).toHaveLength(2);
    expect(space.read('new/1.xml')).toContain('2999-12-31');
  });

  test('an activated copy keeps its own terms, and counts even past the seats', async () => {
    const { ledger, options, take } = await importer();
    await take(await terms({ seats: 1, machine: 'a' }));
    const onWarning = vi.fn();
    const { license } = await take(await terms({ seats: 1, machine: 'b', expiry: '2031-01-01' }), { onWarning });
    expect([license.expiry, (await ledger.promises.get('1')).machines]).toEqual(['2031-01-01', ['a', 'b']]);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('more machines than seats'));
    expect((await activateLicense('1', 'b', options)).license.expiry).toBe('2999-12-31');
  });

  test('an activated copy takes a seat of its license', async () => {
    const { ledger, options, take } = await importer();
    expect((await take(await terms({ seats: 2, machine: 'a' }))).license.machine).toBe('a');
    await activateLicense('1', 'b', options);
    expect((await ledger.promises.get('1')).machines).toEqual(['a', 'b']);
    await expect(activateLicense('1', 'c', options)).rejects.toMatchObject({ code: 'seats-taken' });
  });
});

test('--expiry warns when the file seems to have its own', async () => {
  const onWarning = vi.fn();
  await preview(enveloped('<App><Expires>2020-01-01</Expires></App>'), { expiry: 'never', onWarning });
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('--map Expires=expiry'));
});

test('options may come from getters', async () => {
  const ledger = await openLedger(workspace().ledger);
  onTestFinished(() => ledger.close());
  const onWarning = vi.fn();
  class Options {}
  const map = { '@serial': 'number' };
  const given = {
    oldKey: old.publicKey,
    signer: acme.signer,
    ledger,
    map,
    expiry: '2999-01-01',
    product: 'Atlas',
    onWarning,
  };
  for (const [name, value] of Object.entries(given))
    Object.defineProperty(Options.prototype, name, { get: () => value });
  const file = enveloped('<Grant serial="7"/>');
  const terms = { number: '7', expiry: '2999-01-01', product: 'Atlas' };
  expect(await previewImport(file, new Options())).toMatchObject(terms);
  await importLicense(file, new Options());
  expect((await ledger.promises.get('7')).license).toMatchObject(terms);
  expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('SHA-1'));
});

test.each([
  ['<License><Id>1</Id><Signature>c2lnbmVk</Signature></License>', 'a scheme that import does not know'],
  ['<License><Id>1</Id><Signature><R>1</R></Signature></License>', 'a scheme that import does not know'],
  ['<root><lic><number>1</number></lic><signature>c2lnbmVk</signature></root>', 'a scheme that import does not know'],
  ['<License><Id>1</Id><Seal>c2lnbmVk</Seal></License>', 'its own tool'],
  ['{"id":1,"signature":"c2lnbmVk"}', 'reads only XML'],
])('%s is not called changed for certain', async (file, words) => {
  await expect(preview(file)).rejects.toMatchObject({ code: 'not-authentic', message: expect.stringContaining(words) });
});
