// Key files that the release wrote still sign today, for apps that hold the same public key.
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { eachRelease, today } from './builds.js';

const FIRST = { LICSIGN_PASSPHRASE: 'exämple passphrase', LICSIGN_NEW_PASSPHRASE: 'another exämple passphrase' };
const SECOND = { LICSIGN_PASSPHRASE: FIRST.LICSIGN_NEW_PASSPHRASE };

eachRelease((release) => {
  test.each([
    { algorithm: 'rsa', privateFormats: ['pem', 'pkcs12', 'xml'], publicFormats: ['pem', 'x509', 'xml'] },
    { algorithm: 'ecdsa', privateFormats: ['pem', 'pkcs12'], publicFormats: ['pem', 'x509'] },
  ])('an encrypted $algorithm key and each export of it', async ({ algorithm, privateFormats, publicFormats }) => {
    const space = workspace();
    release.cli(space, `keygen --algorithm ${algorithm}`, FIRST);
    expect(space.read('keys/private.pem')).toContain('ENCRYPTED PRIVATE KEY');
    const publicKey = space.read('keys/public.pem');
    const described = await release.issuer.describeKey(publicKey);

    async function expectToSign(file, env) {
      const passphrase = env.LICSIGN_PASSPHRASE;
      expect(await today.issuer.describeKey(space.bytes(file), { passphrase }), file).toMatchObject(described);
      const text = today.cli(space, `issue --key ${file} --expiry never --no-ledger`, env);
      expect((await release.verifier.verifyLicense(text, { publicKey })).status, file).toBe('valid');
    }

    await expectToSign('keys/private.pem', FIRST);
    await expect(today.issuer.loadSigner(space.read('keys/private.pem'), { passphrase: 'no' })).rejects.toMatchObject({
      code: 'wrong-passphrase',
    });
    for (const format of privateFormats) {
      const file = format === 'pkcs12' ? 'private.pfx' : `private.${format}`;
      release.cli(space, `key export --key keys/private.pem --private --format ${format} --out ${file}`, FIRST);
      await expectToSign(file, SECOND);
    }

    release.cli(space, 'issue --expiry never --no-ledger --out license.xml', FIRST);
    for (const format of publicFormats) {
      const file = `public.${format}`;
      release.cli(space, `key export --key keys/private.pem --format ${format} --out ${file}`, FIRST);
      expect(await today.issuer.describeKey(space.bytes(file)), file).toMatchObject(described);
      expect(JSON.parse(today.cli(space, `verify license.xml --key ${file} --json`)).status, file).toBe('valid');
    }
  });
});
