import { createPublicKey } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { requirePassphrase } from '../encryption/passphrase.js';
import { toPem } from '../files/pem.js';
import { selfSignedCertificate } from './certificate.js';
import { writePkcs12 } from './pkcs12.js';
import { privateKeyPem } from './pkcs8.js';
import { readPrivateKey } from './private-key.js';
import { describe, holdsPrivateKey, readPublicKey } from './public-key.js';
import { writeKeyValue } from './rsa-key-value.js';
import type { KeyInfo, KeyInput, UnlockOptions } from './types.js';

export interface PublicExportOptions extends UnlockOptions {
  /** `xml` is `<RSAKeyValue>`. `x509` is a self-signed certificate, and needs the private key. */
  format?: 'pem' | 'xml' | 'x509' | undefined;
  /** The certificate's common name. */
  subject?: string | undefined;
}

export interface PrivateExportOptions extends UnlockOptions {
  /** `xml` is `<RSAKeyValue>`, which cannot be encrypted. */
  format: 'pem' | 'xml' | 'pkcs12';
  /** Protects the result. Null leaves a PEM unencrypted. */
  newPassphrase?: string | null | undefined;
  subject?: string | undefined;
}

/** The id, size and public half of a public or a private key. */
export async function describeKey(key: KeyInput, options: UnlockOptions = {}): Promise<KeyInfo> {
  return describe(holdsPrivateKey(key) ? await readPrivateKey(key, options) : readPublicKey(key));
}

export async function exportPublicKey(key: KeyInput, options: PublicExportOptions = {}): Promise<string> {
  const { format = 'pem', subject } = options;
  if (format === 'x509')
    return toPem('CERTIFICATE', selfSignedCertificate(await readPrivateKey(key, options), subject));
  const { publicKey } = await describeKey(key, options);
  if (format === 'xml') return writeKeyValue(createPublicKey(publicKey));
  return format === 'pem' ? publicKey : fail('invalid-option', 'A public key is exported as pem, xml or x509.');
}

/** The contents of a file that holds the private key. As `pem`, this is how a passphrase is changed. */
export async function exportPrivateKey(key: KeyInput, options: PrivateExportOptions): Promise<Uint8Array> {
  const { format, newPassphrase, subject } = options;
  const privateKey = await readPrivateKey(key, options);
  if (format === 'xml') {
    if (newPassphrase) fail('invalid-option', '<RSAKeyValue> cannot be encrypted. Export as pkcs12 or pem.');
    return Buffer.from(writeKeyValue(privateKey));
  }
  if (format === 'pem' && newPassphrase === null) return Buffer.from(await privateKeyPem(privateKey, null));
  requirePassphrase(newPassphrase);
  if (format === 'pem') return Buffer.from(await privateKeyPem(privateKey, newPassphrase));
  if (format !== 'pkcs12') fail('invalid-option', 'A private key is exported as pem, xml or pkcs12.');
  return writePkcs12(privateKey, selfSignedCertificate(privateKey, subject), newPassphrase);
}
