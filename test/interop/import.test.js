import { generateKeyPairSync } from 'node:crypto';
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { exportPrivateKey, previewImport } from '../../src/issuer/index.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { missing } from '../support/programs.js';
import { digestMethod, signatureMethod } from './algorithms.js';
import { all, AWKWARD, NUMBER, without, writeAll, writeTampered } from './documents.js';
import { csharp } from './toolchain.js';

const [oldKeys, otherKeys, newKeys] = [keyPair(), keyPair(), keyPair('ec')];

const UNKNOWN_LAYOUT = `<Entitlement serial="${NUMBER}">
  <Holder>Škoda &amp; Müller (example)</Holder>
  <Validity>
    <End>2999-12-31T12:30:45Z</End>
  </Validity>
  <Desks>007</Desks>
</Entitlement>`;

const signing = (key, file, hash, settings) =>
  `sign ${key} ${file} ${signatureMethod('rsa', hash)} ${digestMethod(hash)} ${settings}`;

async function withKeys() {
  const space = workspace(newKeys);
  space.write('old.pem', oldKeys.publicKey);
  for (const [name, { privateKey }] of Object.entries({ old: oldKeys, other: otherKeys })) {
    space.write(`${name}.key`, await exportPrivateKey(privateKey, { format: 'xml' }));
  }
  return space;
}

/** Each file's number, or the code that it is refused with. */
async function previews(space, files) {
  const outcomes = {};
  for (const file of files) {
    outcomes[file] = await previewImport(space.bytes(file), { oldKey: oldKeys.publicKey }).then(
      ({ number }) => number,
      ({ code }) => code,
    );
  }
  return outcomes;
}

describe.skipIf(missing('mcs', 'mono'))("import of Mono's enveloped signatures", () => {
  const mono = csharp('programs/DotnetDsig.cs', 'programs/Jobs.cs');

  test.each(['key-info', 'preserve', 'exclusive', 'preserve exclusive'])(
    'reads awkward content signed with "%s", and refuses tampered copies',
    async (settings) => {
      const space = await withKeys();
      // Mono takes the root's xml:lang into exclusive C14N, against the standard. xmlsec1 refuses that file too.
      const files = writeAll(space, without(AWKWARD, settings.includes('exclusive') ? ['root-xml-lang'] : []));
      mono.perFile(space, files, (file) => signing('old.key', file, 'sha256', settings));
      const tampered = writeTampered(space, files);
      expect(await previews(space, [...files, ...tampered])).toEqual({
        ...all(files, NUMBER),
        ...all(tampered, 'not-authentic'),
      });
    },
  );

  test.each(['sha1', 'sha256', 'sha384', 'sha512'])('reads %s, and warns only of SHA-1', async (hash) => {
    const space = await withKeys();
    const files = writeAll(space, { compact: AWKWARD.accents, preserved: AWKWARD.accents });
    mono.batch(space, [signing('old.key', files[0], hash, ''), signing('old.key', files[1], hash, 'preserve')]);
    const { status, stdout, stderr } = space.run(['import', ...files, '--old-key', 'old.pem', '--dry-run', '--json']);
    const read = { valid: true, license: { number: NUMBER, licensee: 'Škoda Müller (example) € 見本 😀' } };
    expect(jsonLines(stdout)).toMatchObject([read, read]);
    expect(status).toBe(0);
    expect(stderr.includes('SHA-1')).toBe(hash === 'sha1');
  });

  test('refuses a file that is signed with the key that it embeds', async () => {
    const space = await withKeys();
    space.write('other.pem', otherKeys.publicKey);
    space.write('old.xml', AWKWARD.plain);
    mono.batch(space, [signing('other.key', 'old.xml', 'sha256', 'key-info')]);
    expect(space.read('old.xml')).toContain('<RSAKeyValue>');
    expect(space.run('import old.xml --old-key old.pem --out new').status).toBe(1);
    expect(existsSync(space.path('new', `${NUMBER}.xml`))).toBe(false);
    expect(space.run('import old.xml --old-key other.pem --out new').status).toBe(0);
    expect(existsSync(space.path('new', `${NUMBER}.xml`))).toBe(true);
  });

  test('asks for --map on an unknown layout, then reissues every value', async () => {
    const space = await withKeys();
    space.write('old.xml', UNKNOWN_LAYOUT);
    mono.batch(space, [signing('old.key', 'old.xml', 'sha256', '')]);
    const command = 'import old.xml --old-key old.pem --out new';
    expect(space.run(command)).toMatchObject({ status: 2, stderr: expect.stringContaining('--map') });

    space.ok(`${command} --map @serial=number --map Validity/End=expiry --map Holder=licensee`);
    expect(jsonLines(space.ok(`verify new/${NUMBER}.xml --json`))[0].license).toMatchObject({
      number: NUMBER,
      expiry: '2999-12-31T12:30:45Z',
      licensee: 'Škoda & Müller (example)',
      fields: { Desks: '007' },
    });
  });
});

/** The statuses of importing a file, and a copy with another number. */
function statusesOf(space, key) {
  space.write('changed.xml', space.read('old.xml').replace(NUMBER, `${NUMBER}0`));
  const flags = `--old-key ${key} --map @serial=number --map End=expiry --out new`;
  return ['old.xml', 'changed.xml'].map((file) => space.run(`import ${file} ${flags}`).status);
}

describe.skipIf(missing('mcs', 'mono'))('DSA', () => {
  const mono = csharp('programs/DotnetDsa.cs', 'programs/Jobs.cs');

  test("imports Mono's DSA signature with its <DSAKeyValue>", () => {
    const space = workspace(newKeys);
    space.write('old.xml', UNKNOWN_LAYOUT);
    mono.batch(space, ['old.xml public.xml private.xml']);
    expect(statusesOf(space, 'public.xml')).toEqual([0, 1]);
    expect(space.read(`new/${NUMBER}.xml`)).toContain('2999-12-31T12:30:45Z');
    expect(space.run('import old.xml --old-key private.xml --dry-run').stderr).toContain('is a private key');
  });
});

test.skipIf(missing('xmlsec1')).each([
  ['ec', { namedCurve: 'P-256' }, signatureMethod('ecdsa', 'sha256')],
  ['ec', { namedCurve: 'P-384' }, signatureMethod('ecdsa', 'sha384')],
  ['ec', { namedCurve: 'P-521' }, signatureMethod('ecdsa', 'sha512')],
  ['dsa', { modulusLength: 2048, divisorLength: 256 }, 'http://www.w3.org/2009/xmldsig11#dsa-sha256'],
])("imports xmlsec1's enveloped %s %j", (type, size, method) => {
  const space = workspace(newKeys);
  const { publicKey, privateKey } = generateKeyPairSync(type, size);
  space.write('old.pem', publicKey.export({ type: 'spki', format: 'pem' }));
  space.write('old.key', privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const template = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
    <CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
    <SignatureMethod Algorithm="${method}"/>
    <Reference URI=""><Transforms><Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/></Transforms>
    <DigestMethod Algorithm="${digestMethod('sha256')}"/><DigestValue/></Reference>
    </SignedInfo><SignatureValue/></Signature>`;
  space.write('template.xml', UNKNOWN_LAYOUT.replace('</Entitlement>', `${template}$&`));
  space.execOk('xmlsec1', '--sign --privkey-pem old.key --output old.xml template.xml');
  expect(statusesOf(space, 'old.pem')).toEqual([0, 1]);
  space.write('other.pem', generateKeyPairSync(type, size).publicKey.export({ type: 'spki', format: 'pem' }));
  expect(space.run('import old.xml --old-key other.pem --dry-run').status).toBe(1);
});
