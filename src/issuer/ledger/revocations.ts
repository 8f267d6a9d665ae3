// Which numbers are revoked. The events say so, since a number can be revoked without its license.
import { fail } from '../../format/errors.js';
import { entryOf } from './entries.js';
import { append, holdLicense } from './events.js';
import { all, first, run } from './steps.js';
import type { Steps } from './steps.js';

export interface Revocation {
  id: number;
  kind: 'revoke' | 'unrevoke';
  at: string;
}

const CHANGES = "events WHERE kind IN ('revoke', 'unrevoke')";

export function* revokedNumbers(): Steps<string[]> {
  const sql = `SELECT number FROM ${CHANGES} GROUP BY number
    HAVING max(id) = max(CASE kind WHEN 'revoke' THEN id END) ORDER BY number`;
  return (yield* all<{ number: string }>(sql)).map(({ number }) => number);
}

/** The last revocation of a number, or its undoing. */
export function* lastRevocation(number: string): Steps<Revocation | undefined> {
  yield* holdLicense(number);
  return yield* first<Revocation>(
    `SELECT id, kind, at FROM ${CHANGES} AND number = ? ORDER BY id DESC LIMIT 1`,
    number,
  );
}

export function* isRevoked(number: string): Steps<boolean> {
  return (yield* lastRevocation(number))?.kind === 'revoke';
}

/** The number as the ledger has it, whether for a license or only for a revocation. */
export function* knownNumber(given: string): Steps<string> {
  const number = String(given).trim();
  return (yield* lastRevocation(number)) ? number : (yield* entryOf(given)).license.number;
}

/** False when nothing had to change. */
export function* setRevoked(number: string, revoked: boolean, reason?: string): Steps<boolean> {
  if (typeof (reason ?? '') !== 'string') fail('invalid-option', 'The reason must be text.');
  if (revoked === (yield* isRevoked(number))) return false;
  const eventId = yield* append(number, revoked ? 'revoke' : 'unrevoke', { reason });
  yield* run('UPDATE licenses SET revoked_event_id = ? WHERE number = ?', revoked ? eventId : null, number);
  return true;
}

/** It differs whenever the revoked numbers may. */
export function* revocationsMark(): Steps<unknown[]> {
  // After a restore, the same id may be another event.
  const mark = yield* first<{ count: number; last: number | null; at: string | null }>(
    `SELECT count, last, (SELECT at FROM events WHERE id = last) AS at
     FROM (SELECT count(*) AS count, max(id) AS last FROM ${CHANGES}) AS changes`,
  );
  return [mark?.count, mark?.last, mark?.at];
}
