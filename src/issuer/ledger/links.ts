// Links to a customer's page. A token is random, so it says nothing; the ledger keeps only its hash.
import { DAY } from '../../format/terms/dates.js';
import { ensureKey } from './activation-keys.js';
import { entryOf } from './entries.js';
import { digestOf, randomSecret } from './secrets.js';
import { putSetting, settingNamed } from './settings.js';
import { clock, first, run } from './steps.js';
import type { Steps } from './steps.js';

export const DEFAULT_VALIDITY = 7 * DAY;

/** The page shows the activation key, so one is made if need be. */
export function* putLink(given: string, publicUrl: string, validFor: number = DEFAULT_VALIDITY): Steps<string> {
  const token = randomSecret();
  const { number } = (yield* entryOf(given)).license;
  const now = yield* clock();
  yield* ensureKey(number);
  yield* run('DELETE FROM links WHERE number = ? AND expires_at < ?', number, now);
  const sql = 'INSERT INTO links (digest, number, expires_at) VALUES (?, ?, ?)';
  yield* run(sql, digestOf(token), number, Math.ceil(now + validFor));
  return `${publicUrl}/license/${token}`;
}

/** Undefined for a token that was changed, has lapsed, or is older than the activation key or the email address. */
export function* numberForLink(token: string): Steps<string | undefined> {
  const sql = 'SELECT number FROM links WHERE digest = ? AND expires_at >= ?';
  return (yield* first<{ number: string }>(sql, digestOf(token), yield* clock()))?.number;
}

export function endLinks(number: string): Steps<void> {
  return run('DELETE FROM links WHERE number = ?', number);
}

/** The service notes its address, for commands that are given none. */
export function notePublicUrl(publicUrl: string): Steps<void> {
  return putSetting('public-url', publicUrl);
}

export function notedPublicUrl(): Steps<string | undefined> {
  return settingNamed('public-url');
}
