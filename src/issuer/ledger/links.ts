// Links to a customer's page. A token is random, so it says nothing; the ledger keeps only its hash.
import { createHash, randomBytes } from 'node:crypto';
import { DAY } from '../../format/terms/dates.js';
import { ensureKey } from './activation-keys.js';
import { Store } from './store.js';

export const DEFAULT_VALIDITY = 7 * DAY;

function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('base64');
}

/** Runs under the lock. The page shows the activation key, so one is made if need be. */
export function putLink(store: Store, number: string, publicUrl: string, validFor: number = DEFAULT_VALIDITY): string {
  const token = randomBytes(24).toString('base64url');
  const { license } = store.get(number);
  ensureKey(store, license.number);
  store.database.run('DELETE FROM links WHERE expires_at < ?', store.now());
  store.database.run('INSERT INTO links VALUES (?, ?, ?)', digestOf(token), license.number, store.now() + validFor);
  return `${publicUrl}/license/${token}`;
}

/** Undefined for a token that was changed, has lapsed, or is older than the activation key. */
export function numberForLink(store: Store, token: string): string | undefined {
  const sql = 'SELECT number FROM links WHERE digest = ? AND expires_at >= ?';
  return store.database.first<{ number: string }>(sql, digestOf(token), store.now())?.number;
}

/** The service notes its address, for commands that are given none. */
export function notePublicUrl(store: Store, publicUrl: string): void {
  store.database.run("INSERT OR REPLACE INTO settings VALUES ('public-url', ?)", publicUrl);
}

export function notedPublicUrl(store: Store): string | undefined {
  return store.database.first<{ value: string }>("SELECT value FROM settings WHERE name = 'public-url'")?.value;
}
