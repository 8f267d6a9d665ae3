import { createHash } from 'node:crypto';
import { signRevocations } from '../signing/revocation-list.js';
import { identify } from '../signing/seal.js';
import type { Counter } from './counter.js';

export interface CurrentList {
  text: string;
  /** The same in every process for the same revocations. */
  tag: string;
}

const signed = new WeakMap<Counter, { tag: string; text: Promise<string> }>();

/** It is signed again only after a revocation has changed. */
export async function revocationList(counter: Counter): Promise<CurrentList> {
  const { store, signing } = counter;
  const { tag, text } = await store.snapshot(() => {
    const changes = store.database.first<{ count: number; last: number | null }>(
      "SELECT count(*) AS count, max(id) AS last FROM events WHERE kind IN ('revoke', 'unrevoke')",
    );
    // After a restore, the same id may be another event.
    const at = store.database.first<{ at: string }>('SELECT at FROM events WHERE id = ?', changes?.last ?? 0)?.at;
    const now = createHash('sha256')
      .update(JSON.stringify([changes?.count, changes?.last, at, identify(signing).keyId]))
      .digest('base64url');
    const earlier = signed.get(counter);
    if (earlier?.tag === now) return earlier;
    const list = { tag: now, text: signRevocations(store.revokedNumbers(), signing) };
    signed.set(counter, list);
    list.text.catch(() => signed.delete(counter));
    return list;
  });
  return { tag, text: await text };
}
