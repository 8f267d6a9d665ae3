import { generateKeyPair } from 'node:crypto';
import { promisify } from 'node:util';
import { fail } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import { privateKeyPem } from './pkcs8.js';
import { describe } from './public-key.js';
import type { KeyInfo } from './types.js';

export interface GenerateOptions {
  /** Null leaves the private key unencrypted. */
  passphrase: string | null;
  algorithm?: 'rsa' | 'ecdsa' | undefined;
  /** For RSA: 2048, 3072 (the default) or 4096. */
  bits?: number | undefined;
}

export interface KeyPair extends KeyInfo {
  /** PKCS#8 PEM. */
  privateKey: string;
}

export async function generateKeys(options: GenerateOptions): Promise<KeyPair> {
  const { passphrase, algorithm = 'rsa', bits } = plainCopy(options);
  const sizes =
    algorithm === 'rsa'
      ? [2048, 3072, 4096]
      : algorithm === 'ecdsa'
        ? [256]
        : fail('invalid-option', 'The algorithm must be rsa or ecdsa.');
  if (bits !== undefined && !sizes.includes(bits)) {
    fail('invalid-option', `An ${algorithm.toUpperCase()} key cannot have ${bits} bits. Use ${sizes.join(', ')}.`);
  }
  const generate = promisify(generateKeyPair);
  const { privateKey } = await (algorithm === 'rsa'
    ? generate('rsa', { modulusLength: bits ?? 3072 })
    : generate('ec', { namedCurve: 'P-256' }));
  return { ...describe(privateKey), privateKey: await privateKeyPem(privateKey, passphrase) };
}
