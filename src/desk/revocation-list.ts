import { createHash } from 'node:crypto';
import { revocationsMark, revokedNumbers } from '../issuer/ledger/revocations.js';
import { signRevocations } from '../issuer/signing/revocation-list.js';
import { identify } from '../issuer/signing/seal.js';
import type { Counter } from './counter.js';

export interface CurrentList {
  text: string;
  /** The same in every process for the same revocations. */
  tag: string;
}

const signed = new WeakMap<Counter['signing'], { tag: string; text: Promise<string> }>();

/** It is signed again only after a revocation has changed. */
export async function revocationList({ store, signing }: Counter): Promise<CurrentList> {
  const mark = await store.read(revocationsMark);
  const tag = createHash('sha256')
    .update(JSON.stringify([...mark, identify(signing).keyId]))
    .digest('base64url');
  let list = signed.get(signing);
  if (list?.tag !== tag) {
    // The numbers are read after the mark, so the list is never older than its tag.
    list = { tag, text: store.read(revokedNumbers).then((numbers) => signRevocations(numbers, signing)) };
    signed.set(signing, list);
    list.text.catch(() => signed.delete(signing));
  }
  return { tag, text: await list.text };
}
