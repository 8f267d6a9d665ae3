// When mail is tried, and tried again.
import { fail, quote } from '../../format/errors.js';
import { entryOf } from '../../issuer/ledger/entries.js';
import { closeMail, dropUnsentLicenseMail, mailWithId, postponeMail, queueMail } from '../../issuer/ledger/outbox.js';
import type { MailRow } from '../../issuer/ledger/outbox.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { unrevoked } from '../../issuer/lifecycle/versions.js';
import { isAddress } from './address.js';

/** It names its row by the time too: `forget` or a restore can give the id to another mail during a send. */
export interface Delivery extends Pick<MailRow, 'id' | 'queuedAt'> {
  /** Why it was not sent. */
  failure?: string | undefined;
  /** Trying again would not help. */
  final?: boolean | undefined;
}

/** A sender gives up after this. It is the sum of the waits that RFC 5321, 4.5.3.2 advises for the steps of one mail. */
export const LONGEST_SEND = 30 * 60_000;

/** Leaves time to note the outcome. If the sender dies meanwhile, another process takes the mail up afterwards. */
export const CLAIM = LONGEST_SEND + 60_000;

/** A failure that may pass is tried again after 2 seconds, then twice as long each time, and at last hourly. */
export function* noteDelivery({ id, queuedAt, failure, final }: Delivery): Steps<void> {
  const row = yield* mailWithId(id);
  if (row?.queuedAt !== queuedAt) return;
  if (failure === undefined) return yield* closeMail(id, 'sent');
  // Dismissed or replaced during the send.
  if (row.state !== 'waiting') return;
  if (final) return yield* closeMail(id, 'failed', failure);
  yield* postponeMail(id, failure, Math.min(1000 * 2 ** row.attempts, 3_600_000));
}

/** The license's mail once more. It takes the place of any that has not gone out. */
export function* queueAgain(given: string): Steps<number> {
  const { license } = unrevoked(yield* entryOf(given));
  if (!isAddress(license.email)) {
    fail(
      'invalid-terms',
      `License ${quote(license.number)} has no email address that mail can go to. Give it one with \`licsign renew --email\`.`,
    );
  }
  yield* dropUnsentLicenseMail(license.number);
  return (yield* queueMail(license.number, 'license'))!;
}
