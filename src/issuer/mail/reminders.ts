import { DAY } from '../../format/terms/dates.js';
import { Store } from '../ledger/store.js';

/**
 * Runs under the lock. A license gets the reminder for the fewest days that it is within, once for each expiry.
 * A subscription that will renew gets none, and neither does a trial, whose address nobody has confirmed.
 */
export function queueReminders(store: Store, remindDays: number[]): void {
  const now = store.now();
  let from = now;
  for (const days of [...remindDays].sort((left, right) => left - right)) {
    const to = now + (days + 1) * DAY;
    store.database.run(
      `INSERT OR IGNORE INTO outbox (number, kind, occasion, queued_at, state, due_at)
       SELECT number, 'reminder', expires_at || ' ' || ?1, ?2, 'waiting', ?2 FROM licenses l
       WHERE expires_at >= ?3 AND expires_at < ?4 AND revoked_event_id IS NULL AND instr(search, '@')
         AND NOT EXISTS (SELECT 1 FROM grants g WHERE g.number = l.number AND renews)
         AND NOT EXISTS (SELECT 1 FROM trials t WHERE t.number = l.number)`,
      String(days),
      now,
      from,
      to,
    );
    from = to;
  }
}
