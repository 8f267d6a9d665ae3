// Links to a customer's page. A token is random, so it says nothing; the ledger keeps only its hash.
import { createHash, randomBytes } from 'node:crypto';
import { DAY } from '../../format/terms/dates.js';
import { ensureKey } from './activation-keys.js';
import { entryOf } from './entries.js';
import { putSetting, settingNamed } from './settings.js';
import { clock, first, run } from './steps.js';
import type { Steps } from './steps.js';

export const DEFAULT_VALIDITY = 7 * DAY;

function digestOf(token: string): string {
  return createHash('sha256').update(token).digest('base64');
}

/** The page shows the activation key, so one is made if need be. */
export function* putLink(given: string, publicUrl: string, validFor: number = DEFAULT_VALIDITY): Steps<string> {
  const token = randomBytes(24).toString('base64url');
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
