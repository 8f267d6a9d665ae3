import { verify } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { readPublicKey } from './public-key.js';
import type { Signer } from './types.js';

/** No XML, so that its signature can stand for no license, list or notice. */
const TRIAL_TEXT = 'licsign is trying this key';

/** Signs once, and throws unless the signer's public key accepts that. */
export async function trySigner(signer: Signer): Promise<void> {
  const data = Buffer.from(TRIAL_TEXT);
  const signature = await signer.sign(data, 'sha256');
  const key = readPublicKey(signer.publicKey);
  const dsaEncoding = signature.length === 64 ? 'ieee-p1363' : 'der';
  if (verify('sha256', data, { key, dsaEncoding }, signature)) return;
  fail('signer-failed', "A trial signature does not verify. Check that the public key is the signer's.");
}
