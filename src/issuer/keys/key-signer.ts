// A signer for a key that is in memory. Another thread can be handed that key, and sign without asking this one.
import { sign } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { describe } from './public-key.js';
import type { Signer } from './types.js';

/** On the function, so that a signer whose `sign` is wrapped or replaced is always asked. Bundles share such a symbol. */
const KEY = Symbol.for('licsign.key');

const signOnThreadPool = promisify(sign);

export function signerFor(key: KeyObject): Signer {
  const signWithKey: Signer['sign'] = (data, hash) => signOnThreadPool(hash, data, { key, dsaEncoding: 'ieee-p1363' });
  return { publicKey: describe(key).publicKey, sign: Object.defineProperty(signWithKey, KEY, { value: key }) };
}

/** Undefined for a signer that `signerFor` did not make. */
export function keyOf(signer: Signer): KeyObject | undefined {
  return (signer as { sign: { [KEY]?: KeyObject } }).sign[KEY];
}
