import {
  commandSigner,
  describeKey,
  exportPrivateKey,
  exportPublicKey,
  generateKeys,
  issueLicense,
  loadSigner,
} from 'licsign/issuer';
import type { Signer } from 'licsign/issuer';
import { show, showFailure } from './show.js';

class Vault implements Signer {
  readonly hashes: string[] = [];

  constructor(
    readonly publicKey: string,
    private readonly inner: Signer,
  ) {}

  // As a property, its parameters are checked strictly.
  sign = (data: Uint8Array, hash: 'sha256' | 'sha512'): Promise<Uint8Array> => {
    this.hashes.push(hash);
    return this.inner.sign(data, hash);
  };
}

export async function useKeys(rsaKey: string): Promise<void> {
  const pair = await generateKeys({ passphrase: 'example', algorithm: 'ecdsa' });
  const info = await describeKey(pair.privateKey, { passphrase: () => Promise.resolve('example') });
  const algorithm: 'rsa' | 'ecdsa' = info.algorithm;
  show('key', algorithm, info.bits, info.keyId === pair.keyId, info.publicKey === pair.publicKey);
  await showFailure('locked key', () => loadSigner(pair.privateKey));
  await showFailure('wrong passphrase', () => loadSigner(pair.privateKey, { passphrase: () => 'another' }));

  for (const format of ['pem', 'xml', 'x509'] as const) {
    const text: string = await exportPublicKey(rsaKey, { format, subject: 'Example', passphrase: undefined });
    show('public', format, text.slice(0, 13));
  }
  for (const format of ['pem', 'xml', 'pkcs12'] as const) {
    const newPassphrase = format === 'xml' ? null : 'example';
    const bytes: Uint8Array = await exportPrivateKey(rsaKey, { format, newPassphrase, subject: 'Example' });
    show('private', format, (await describeKey(bytes, { passphrase: 'example' })).bits);
  }

  const inner = await loadSigner(rsaKey);
  const vault = new Vault(inner.publicKey, inner);
  const literal: Signer = { publicKey: inner.publicKey, sign: async (data, hash) => vault.sign(data, hash) };
  await issueLicense({ expiry: 'never' }, { signer: vault });
  await issueLicense({ expiry: 'never' }, { signer: literal, format: 'simple' });
  show('own signer', vault.hashes);

  const signer: Signer = commandSigner({ command: 'exit 3', publicKey: inner.publicKey });
  await showFailure('command', () => issueLicense({ expiry: 'never' }, { signer }));
}
