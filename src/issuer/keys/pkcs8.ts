// Node's own encrypted export is fixed at 2,048 iterations, so the PBES2 wrapper is built here.
import { createCipheriv, pbkdf2, randomBytes } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { ITERATIONS, requirePassphrase } from '../encryption/passphrase.js';
import { toPem } from '../files/pem.js';
import { integer, nothing, octets, oid, sequence, toDer } from './der.js';
import type { Asn1 } from './der.js';

const PBES2 = '1.2.840.113549.1.5.13';
const PBKDF2 = '1.2.840.113549.1.5.12';
const HMAC_SHA256 = '1.2.840.113549.2.9';
const AES_256_CBC = '2.16.840.1.101.3.4.1.42';

export async function encryptedPrivateKeyInfo(key: KeyObject, passphrase: string, iterations: number): Promise<Asn1> {
  requirePassphrase(passphrase);
  const [salt, iv] = [randomBytes(16), randomBytes(16)];
  const cipher = createCipheriv('aes-256-cbc', await promisify(pbkdf2)(passphrase, salt, iterations, 32, 'sha256'), iv);
  const encrypted = Buffer.concat([cipher.update(key.export({ format: 'der', type: 'pkcs8' })), cipher.final()]);
  const derivation = sequence(
    oid(PBKDF2),
    sequence(octets(salt), integer(iterations), sequence(oid(HMAC_SHA256), nothing())),
  );
  return sequence(
    sequence(oid(PBES2), sequence(derivation, sequence(oid(AES_256_CBC), octets(iv)))),
    octets(encrypted),
  );
}

/** PKCS#8 PEM, encrypted unless the passphrase is null. */
export async function privateKeyPem(key: KeyObject, passphrase: string | null): Promise<string> {
  if (passphrase === null) return key.export({ format: 'pem', type: 'pkcs8' }).toString();
  return toPem('ENCRYPTED PRIVATE KEY', toDer(await encryptedPrivateKeyInfo(key, passphrase, ITERATIONS)));
}
