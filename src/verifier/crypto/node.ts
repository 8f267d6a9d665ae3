// `#crypto` under Node, where WebCrypto would send each call through the thread pool.
import { createHash, createPublicKey, verify } from 'node:crypto';
import type { Bytes } from '../../format/bytes.js';
import type { HashBits, KeyType } from '../../format/signature/profile.js';
import type { PlatformKey } from './types.js';

/** Gives one byte a character. */
export function digest(hash: HashBits, data: Bytes): string | Promise<string> {
  return createHash(`sha${hash}`).update(data).digest('binary');
}

export function importKey(spki: Bytes, type: KeyType): PlatformKey | Promise<PlatformKey> {
  const key = createPublicKey({ key: Buffer.from(spki), format: 'der', type: 'spki' });
  if (key.asymmetricKeyType !== (type === 'rsa' ? 'rsa' : 'ec')) throw new TypeError('unexpected key type');
  const verifier = type === 'rsa' ? key : ({ key, dsaEncoding: 'ieee-p1363' } as const);
  return {
    rsaBits: key.asymmetricKeyDetails?.modulusLength,
    verify: (hash, data, signature) => verify(`sha${hash}`, data, verifier, signature),
  };
}
