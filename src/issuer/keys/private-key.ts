import { createPrivateKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { findPublicKey, firstThatReads, isPkcs12, openKeyFile } from './public-key.js';
import { readPrivateKeyValue } from './rsa-key-value.js';
import type { KeyInput, UnlockOptions } from './types.js';

async function unlock(
  { passphrase }: UnlockOptions,
  open: (passphrase: string) => KeyObject | undefined,
): Promise<KeyObject> {
  const given = typeof passphrase === 'function' ? await passphrase() : passphrase;
  if (given === undefined) fail('passphrase-needed', 'This private key is encrypted. Give its passphrase.');
  return (
    firstThatReads(() => open(given)) ??
    fail(
      'wrong-passphrase',
      'The passphrase is wrong for this private key, or the file is damaged. Check the passphrase.',
    )
  );
}

/** Reads PKCS#8, PKCS#1, SEC 1, PKCS#12 and `<RSAKeyValue>`. */
export async function readPrivateKey(input: KeyInput, options: UnlockOptions): Promise<KeyObject> {
  const file = openKeyFile(input);
  if (isPkcs12(file.der)) {
    const { readPkcs12 } = await import('./pkcs12.js');
    return readPkcs12(file.der, '') ?? unlock(options, (passphrase) => readPkcs12(file.der, passphrase));
  }
  if (file.text.includes('Proc-Type: 4,ENCRYPTED')) {
    return unlock(options, (passphrase) => createPrivateKey({ key: file.text, passphrase }));
  }
  const key = file.block(/PRIVATE KEY/) ?? file.der;
  // The identifier of PKCS#5 or PKCS#12 encryption, where a plain key has its version.
  if (/^0[^]{1,3}0[^]{1,2}\x06[^]\*\x86H\x86\xF7\r\x01[\x05\f]/.test(key.toString('latin1', 0, 20))) {
    return unlock(options, (passphrase) => createPrivateKey({ key, format: 'der', type: 'pkcs8', passphrase }));
  }
  const found = firstThatReads(
    ...(['pkcs8', 'pkcs1', 'sec1'] as const).map((type) => () => createPrivateKey({ key, format: 'der', type })),
    () => readPrivateKeyValue(file.text),
  );
  if (found) return found;
  if (findPublicKey(input)) fail('public-key', 'This is a public key, and the private one is needed. Use private.pem.');
  fail(
    'bad-key',
    'This is not a private key, or it is damaged. Use a PEM file such as private.pem, a .pfx or an <RSAKeyValue>.',
  );
}
