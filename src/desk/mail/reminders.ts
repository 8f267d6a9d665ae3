import { DAY } from '../../format/terms/dates.js';
import { queueRemindersBetween } from '../../issuer/ledger/outbox.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';

/**
 * A license gets the reminder for the fewest days that it is within, once for each expiry.
 * A subscription that will renew gets none, and neither does a trial, whose address nobody has confirmed.
 */
export function* queueReminders(remindDays: number[]): Steps<void> {
  const now = yield* clock();
  let from = now;
  for (const days of [...remindDays].sort((left, right) => left - right)) {
    const to = now + (days + 1) * DAY;
    yield* queueRemindersBetween(from, to, days);
    from = to;
  }
}
