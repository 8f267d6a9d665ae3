// The rows of mail that is owed. A row names a license and a kind; the letter is written when it is sent.
import { countOf } from './counts.js';
import { holdLicense } from './events.js';
import { all, clock, first, insert, run } from './steps.js';
import type { Steps, Value } from './steps.js';

export type MailKind = 'license' | 'renewal' | 'reminder' | 'link';

/** `failed` waits for the vendor. `dropped` had nothing left to say, or was dismissed. */
type State = 'waiting' | 'sent' | 'failed' | 'dropped';

export interface MailRow {
  id: number;
  number: string;
  kind: MailKind;
  /** What makes it unique among its kind. For a reminder: the expiry in milliseconds, a space, the days. */
  occasion: string | null;
  queuedAt: number;
  state: State;
  attempts: number;
  failure: string | null;
  /** The address of the last try. Null before the first, and for mail that 0.2.0 sent. */
  to: string | null;
}

const MAIL_ROWS =
  'SELECT id, number, kind, occasion, queued_at AS "queuedAt", state, attempts, failure, recipient AS "to" FROM outbox';

const UNSENT = "state IN ('waiting', 'failed')";

/** With an `occasion`, it is queued only once for that. Gives the row's id, if it was queued. */
export function* queueMail(
  number: string,
  kind: MailKind,
  occasion: string | null = null,
  wait: number = 0,
): Steps<number | undefined> {
  const sql = `INSERT INTO outbox (number, kind, occasion, queued_at, state, due_at) VALUES (?, ?, ?, ?, 'waiting', ?)
    ON CONFLICT DO NOTHING`;
  const now = yield* clock();
  return yield* insert(sql, number, kind, occasion, now, now + wait);
}

export function* licenseMailStates(number: string): Steps<State[]> {
  const sql = "SELECT state FROM outbox WHERE number = ? AND kind = 'license'";
  return (yield* all<{ state: State }>(sql, number)).map(({ state }) => state);
}

/** Takes back renewals that were never tried, so that their occasions are free again. False if there were none. */
export function* withdrawRenewalMail(number: string): Steps<boolean> {
  const untried = "FROM outbox WHERE number = ? AND kind = 'renewal' AND state = 'waiting' AND attempts = 0";
  const found = (yield* first<object>(`SELECT 1 ${untried}`, number)) !== undefined;
  yield* run(`DELETE ${untried}`, number);
  return found;
}

/** The first row that fits `tail`, as it is once its license is held. Another host may have taken it meanwhile. */
function* heldMail(tail: string, value: Value): Steps<MailRow | undefined> {
  let held: string | undefined;
  for (;;) {
    const row = yield* first<MailRow>(`${MAIL_ROWS} ${tail} LIMIT 1`, value);
    if (row === undefined || row.number === held) return row;
    if (held !== undefined) return undefined;
    held = row.number;
    yield* holdLicense(held);
  }
}

export function mailWithId(id: number): Steps<MailRow | undefined> {
  return heldMail('WHERE id = ?', id);
}

/** The one that has been due longest. */
export function* dueMail(): Steps<MailRow | undefined> {
  return yield* heldMail("WHERE state = 'waiting' AND due_at <= ? ORDER BY due_at, id", yield* clock());
}

export function mailOf(number: string): Steps<MailRow[]> {
  return all(`${MAIL_ROWS} WHERE number = ? ORDER BY id`, number);
}

/** The newest that have failed or wait, and how many there are. */
export function* unsentMail(most: number): Steps<{ rows: MailRow[]; count: number }> {
  return {
    rows: yield* all<MailRow>(`${MAIL_ROWS} WHERE ${UNSENT} ORDER BY id DESC LIMIT ?`, most),
    count: yield* countOf(`outbox WHERE ${UNSENT}`),
  };
}

/** No other process takes it up for that long. */
export function* claimMail(id: number, to: string, length: number): Steps<void> {
  yield* run(
    'UPDATE outbox SET attempts = attempts + 1, recipient = ?, due_at = ? WHERE id = ?',
    to,
    (yield* clock()) + length,
    id,
  );
}

export function* postponeMail(id: number, failure: string, pause: number): Steps<void> {
  yield* run('UPDATE outbox SET failure = ?, due_at = ? WHERE id = ?', failure, (yield* clock()) + pause, id);
}

export function closeMail(id: number, state: Exclude<State, 'waiting'>, failure: string | null = null): Steps<void> {
  return run('UPDATE outbox SET state = ?, failure = ? WHERE id = ?', state, failure, id);
}

export function* dropMail(id: number): Steps<void> {
  // It holds the license, so that a delivery that is being noted cannot undo this.
  yield* mailWithId(id);
  yield* run("UPDATE outbox SET state = 'dropped' WHERE id = ? AND state <> 'sent'", id);
}

export function dropUnsentLicenseMail(number: string): Steps<void> {
  const sql = `UPDATE outbox SET state = 'dropped' WHERE number = ? AND kind IN ('license', 'renewal') AND ${UNSENT}`;
  return run(sql, number);
}

/** One for each license with an address that expires in this time, unless it is a trial or will be renewed by a shop. */
export function* queueRemindersBetween(from: number, to: number, days: number): Steps<void> {
  yield* run(
    `INSERT INTO outbox (number, kind, occasion, queued_at, state, due_at)
     SELECT number, 'reminder', expires_at || ' ' || CAST(?1 AS TEXT), CAST(?2 AS BIGINT), 'waiting', CAST(?2 AS BIGINT) FROM licenses l
     WHERE expires_at >= ?3 AND expires_at < ?4 AND revoked_event_id IS NULL AND instr(search, '@') > 0
       AND NOT EXISTS (SELECT 1 FROM grants g WHERE g.number = l.number AND renews = 1)
       AND NOT EXISTS (SELECT 1 FROM trials t WHERE t.number = l.number)
     ORDER BY expires_at, number ON CONFLICT DO NOTHING`,
    String(days),
    yield* clock(),
    from,
    to,
  );
}
