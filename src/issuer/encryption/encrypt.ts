import { createCipheriv, randomBytes } from 'node:crypto';
import {
  AES_256_GCM,
  HMAC_SHA256,
  IV_BYTES,
  MAX_ENCRYPTED_BYTES,
  PBKDF2,
  XMLENC,
  XMLENC11,
} from '../../format/encrypted-file.js';
import { fail } from '../../format/errors.js';
import { deriveKey } from '../../format/pbkdf2.js';
import { XMLDSIG } from '../../format/signature/profile.js';
import { DECLARATION } from '../../format/xml/write.js';
import { ITERATIONS, requirePassphrase } from './passphrase.js';

/** Leaves room for base64 within what `decryptLicense` reads. */
export const MAX_PLAIN_BYTES = MAX_ENCRYPTED_BYTES / 2;

/** Wraps a file's bytes in XML Encryption 1.1. `decryptLicense` gives them back. */
export async function encryptLicense(input: string | Uint8Array, passphrase: string): Promise<string> {
  requirePassphrase(passphrase);
  const plain = Buffer.from(input);
  if (plain.length > MAX_PLAIN_BYTES)
    fail('too-large', 'A file over 32 MiB cannot be encrypted. Check that it is the right file.');
  const [salt, iv] = [randomBytes(16), randomBytes(IV_BYTES)];
  const cipher = createCipheriv('aes-256-gcm', await deriveKey(passphrase, salt, ITERATIONS), iv);
  const sealed = Buffer.concat([iv, cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  return `${DECLARATION}<EncryptedData xmlns="${XMLENC}">
  <EncryptionMethod Algorithm="${AES_256_GCM}"/>
  <KeyInfo xmlns="${XMLDSIG}">
    <DerivedKey xmlns="${XMLENC11}">
      <KeyDerivationMethod Algorithm="${PBKDF2}">
        <PBKDF2-params>
          <Salt><Specified>${salt.toString('base64')}</Specified></Salt>
          <IterationCount>${ITERATIONS}</IterationCount>
          <KeyLength>32</KeyLength>
          <PRF Algorithm="${HMAC_SHA256}"/>
        </PBKDF2-params>
      </KeyDerivationMethod>
    </DerivedKey>
  </KeyInfo>
  <CipherData>
    <CipherValue>${sealed.toString('base64').replace(/.{76}/g, '$&\n')}</CipherValue>
  </CipherData>
</EncryptedData>
`;
}
