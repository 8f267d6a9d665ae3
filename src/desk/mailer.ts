// What the service's mailer asks of the ledger.
import { dueMail } from '../issuer/ledger/outbox.js';
import type { Counter } from './counter.js';
import { noteDelivery } from './mail/delivery.js';
import type { Delivery } from './mail/delivery.js';
import { takeLetter } from './mail/letters.js';
import type { Letter } from './mail/letters.js';
import { queueReminders } from './mail/reminders.js';

/**
 * At most one letter, since a claim lasts for one send. None when the row had nothing left to say.
 * Undefined when nothing was due, which takes no write lock.
 */
export async function takeLetters({ store, config, publicUrl }: Counter): Promise<Letter[] | undefined> {
  if (!(await store.read(dueMail))) return undefined;
  return store.write(function* () {
    const row = yield* dueMail();
    const letter = row && (yield* takeLetter(row, { config, publicUrl }));
    return letter ? [letter] : [];
  });
}

export function delivered({ store }: Counter, delivery: Delivery): Promise<void> {
  return store.write(() => noteDelivery(delivery));
}

export async function remind({ store, config }: Counter): Promise<void> {
  const { remindDays = [] } = config.mail;
  if (remindDays.length > 0) await store.write(() => queueReminders(remindDays));
}
