// What one build signs or encrypts, the other reads: customers keep old files, and old apps get new files.
import { describe, expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair, SMALLEST } from '../support/keys.js';
import { eachRelease, today } from './builds.js';
import { EVERY_TERM, SCALARS, termsOf, verdictOf } from './terms.js';

const KEYS = { rsa: keyPair(), ecdsa: keyPair('ec') };
const KINDS = [
  { algorithm: 'rsa', format: 'xmldsig' },
  { algorithm: 'rsa', format: 'simple' },
  { algorithm: 'ecdsa', format: 'xmldsig' },
];
const FORMS = KINDS.flatMap((kind) => [false, true].map((armor) => ({ ...kind, armor })));
const APP = { now: '2050-01-01', product: 'Atlas', version: '3.4', buildDate: '2050-01-01' };

const changesAndStatuses = (otherMachine) => [
  { change: {}, status: 'valid' },
  { change: { now: '2019-12-01' }, status: 'not-yet-valid' },
  { change: { now: '2090-12-31T23:59:59Z' }, status: 'valid' },
  { change: { now: '2091-01-01T00:00:00Z' }, status: 'grace' },
  { change: { now: '2091-01-14T23:59:59Z' }, status: 'grace' },
  { change: { now: '2091-01-15T00:00:00Z' }, status: 'expired' },
  { change: { product: 'Other' }, status: 'wrong-product' },
  { change: { version: '2.0' }, status: 'wrong-version' },
  { change: { version: '4.0' }, status: 'wrong-version' },
  { change: { version: undefined }, status: 'unchecked-term' },
  { change: { buildDate: '2080-07-01' }, status: 'updates-ended' },
  { change: { machine: otherMachine }, status: 'wrong-machine' },
];

function exchange(writer, reader) {
  const verifiers = () => [reader.verifier, reader.webVerifier];
  const signerFor = (algorithm) => writer.issuer.loadSigner(KEYS[algorithm].privateKey);
  const fingerprint = (id) => writer.node.machineFingerprint({ product: 'Atlas', id });

  /** The reader's Node and web builds give this status, and the whole verdict that the writer's own verifier gives. */
  async function expectStatus(text, options, status) {
    const own = verdictOf(await writer.verifier.verifyLicense(text, options));
    expect(own.status).toBe(status);
    for (const { verifyLicense } of verifiers()) expect(verdictOf(await verifyLicense(text, options))).toEqual(own);
  }

  test.each(FORMS)('every term, and an activated copy: $algorithm, $format, armor $armor', async (form) => {
    const { algorithm, format, armor } = form;
    const ledger = await writer.issuer.openLedger(workspace().path('licenses.db'));
    const signing = { signer: await signerFor(algorithm), ledger, format, armor };
    const machine = fingerprint('desk');
    const issued = await writer.issuer.issueLicense(EVERY_TERM, signing);
    const copy = await writer.issuer.activateLicense(SCALARS.number, machine, signing);
    ledger.close();
    expect(copy.text.startsWith('-----BEGIN')).toBe(armor);

    const options = { ...APP, publicKey: KEYS[algorithm].publicKey, machine };
    await expectStatus(issued.text, options, 'not-activated');
    for (const { change, status } of changesAndStatuses(fingerprint('laptop'))) {
      await expectStatus(copy.text, { ...options, ...change }, status);
    }
    for (const { verifyLicense, verifyUser } of verifiers()) {
      const { license } = await verifyLicense(copy.text, options);
      expect(termsOf(license)).toEqual({
        ...termsOf(copy.license),
        ...SCALARS,
        machine,
        expiresAt: new Date('2090-12-31T23:59:59.999Z'),
        features: { export: '', projects: '25' },
        fields: EVERY_TERM.fields,
      });
      expect(await verifyUser(license, 'ann')).toBe(true);
      expect(await verifyUser(license, 'bob', 'pässword')).toBe(true);
      expect(await verifyUser(license, 'bob', 'password')).toBe(false);
    }
  });

  test.each(KINDS)('perpetual, timed and hand-written licenses: $algorithm, $format', async ({ algorithm, format }) => {
    const signing = { signer: await signerFor(algorithm), format };
    const at = (now) => ({ publicKey: KEYS[algorithm].publicKey, now });
    const perpetual = await writer.issuer.issueLicense({ expiry: 'never' }, signing);
    await expectStatus(perpetual.text, at('2999-01-01'), 'valid');
    const timed = await writer.issuer.issueLicense({ expiry: '2090-05-05T10:00:00+02:00' }, signing);
    await expectStatus(timed.text, at('2090-05-05T07:59:59Z'), 'valid');
    await expectStatus(timed.text, at('2090-05-05T08:00:01Z'), 'expired');
    const typed = await writer.issuer.signLicense(SMALLEST, signing);
    await expectStatus(typed.text, at('2002-02-02'), 'valid');
    await expectStatus(typed.text.replace('19834209', '19834208'), at('2002-02-02'), 'bad-signature');
  });

  test.each(Object.keys(KEYS))('revocation lists: %s', async (algorithm) => {
    const signer = await signerFor(algorithm);
    const { publicKey } = KEYS[algorithm];
    const { text } = await writer.issuer.issueLicense({ number: SCALARS.number, expiry: 'never' }, { signer });
    const listing = async (...numbers) => ({
      publicKey,
      revocations: await writer.issuer.signRevocations(numbers, { signer }),
    });
    await expectStatus(text, await listing('1', SCALARS.number, 'Z'), 'revoked');
    await expectStatus(text, await listing('007'), 'valid');
    await expectStatus(text, await listing(), 'valid');
  });

  test('an encrypted file gives back every byte, and only for its passphrase', async () => {
    const space = workspace();
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const passphrase = 'exämple passphrase';
    space.write('plain.bin', bytes);
    writer.cli(space, 'encrypt plain.bin --out secret.xml', { LICSIGN_PASSPHRASE: passphrase });
    reader.cli(space, 'decrypt secret.xml --out back.bin', { LICSIGN_PASSPHRASE: passphrase });
    expect(space.bytes('back.bin')).toEqual(bytes);
    const secret = space.read('secret.xml');
    for (const { decryptLicense } of verifiers()) {
      expect(Buffer.from(await decryptLicense(secret, passphrase))).toEqual(bytes);
      await expect(decryptLicense(secret, 'another')).rejects.toMatchObject({ code: 'wrong-passphrase' });
    }
    await expectStatus(secret, { publicKey: KEYS.rsa.publicKey }, 'encrypted');
  });
}

eachRelease((release) => {
  describe('written by the release, read today', () => exchange(release, today));
  describe('written today, read by the release', () => exchange(today, release));
});
