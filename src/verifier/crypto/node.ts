// `#crypto` under Node, where WebCrypto would send each call through the thread pool.
import type { Bytes } from '../../format/bytes.js';
import type { HashBits, KeyType } from '../../format/signature/profile.js';
import type { PlatformKey } from './types.js';

// An `import` would also load the parts of the module that Node otherwise leaves until they are used.
const crypto = process.getBuiltinModule('node:crypto');

/** Gives one byte a character. */
export function digest(hash: HashBits, data: Bytes): string | Promise<string> {
  return crypto.hash(`sha${hash}`, data, 'binary');
}

export function importKey(spki: Bytes, type: KeyType): PlatformKey | Promise<PlatformKey> {
  const key = crypto.createPublicKey({ key: Buffer.from(spki), format: 'der', type: 'spki' });
  if (key.asymmetricKeyType !== (type === 'rsa' ? 'rsa' : 'ec')) throw new TypeError('unexpected key type');
  const verifier = type === 'rsa' ? key : ({ key, dsaEncoding: 'ieee-p1363' } as const);
  return {
    rsaBits: key.asymmetricKeyDetails?.modulusLength,
    verify: (hash, data, signature) => crypto.verify(`sha${hash}`, data, verifier, signature),
  };
}
