// The mail that a buyer is owed. All of this runs under the lock.
import type { License } from '../../format/terms/license.js';
import { formerEmailOf } from '../../issuer/ledger/addresses.js';
import { entryOf } from '../../issuer/ledger/entries.js';
import { licenseMailStates, mailOf, queueMail, withdrawRenewalMail } from '../../issuer/ledger/outbox.js';
import { purchaseOf } from '../../issuer/ledger/purchases.js';
import type { Applied } from '../../issuer/ledger/purchases.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { isAddress } from '../mail/address.js';
import { queueAgain } from '../mail/delivery.js';
import { paidUntil } from './bundles.js';
import type { Grant } from './bundles.js';

/**
 * How long the mail of a tentative grant waits. A purchase's events follow each other within seconds. A card is charged
 * within hours of a new period, and then one mail with the whole period is enough.
 */
const WAITS = { license: 60_000, renewal: 6 * 3_600_000 };

/** The key is due at a new address if a shop sold the license, or if its mail has not gone out. */
export function* isReaddressed(number: string, formerEmail: string | undefined): Steps<boolean> {
  const { license, revoked } = yield* entryOf(number);
  if (license.email === formerEmail || revoked || !isAddress(license.email)) return false;
  const isUnsent = (yield* licenseMailStates(license.number)).some(
    (state) => state === 'waiting' || state === 'failed',
  );
  return isUnsent || (yield* purchaseOf(license.number)) !== undefined;
}

export function* mailIfReaddressed(number: string, formerEmail: string | undefined): Steps<boolean> {
  if (!(yield* isReaddressed(number, formerEmail))) return false;
  yield* queueAgain(number);
  return true;
}

/** Whether mail went out to an address that the license has left since its key was replaced. */
export function* wasMailedElsewhere(license: License): Steps<boolean> {
  const former = yield* formerEmailOf(license);
  if (former === undefined) return false;
  return (yield* mailOf(license.number)).some(({ state, to }) => state === 'sent' && (to ?? former) === former);
}

export function* queueLetters(grant: Grant, before: Applied | undefined, formerEmail?: string): Steps<void> {
  const { number, terms, revoked, isOver, isTentative } = grant;
  const queue = (kind: keyof typeof WAITS, occasion: string): Steps<unknown> =>
    queueMail(number, kind, occasion, isTentative ? WAITS[kind] : 0);
  if (revoked || isOver || !(yield* entryOf(number)).license.email) return;
  if (!before || (yield* licenseMailStates(number)).length === 0) return void (yield* queue('license', 'bought'));
  if (yield* mailIfReaddressed(number, formerEmail)) return;
  // The file that the customer has will not be renewed, so they need the key now.
  if (terms.seats && !before.terms.seats) return void (yield* queueMail(number, 'license'));
  // An activated app fetches its renewal itself.
  if (terms.seats || paidUntil(terms) === paidUntil(before.terms)) return;
  const wasOwed = (yield* withdrawRenewalMail(number)) && paidUntil(terms) > (yield* clock());
  if (wasOwed || paidUntil(terms) > paidUntil(before.terms)) yield* queue('renewal', String(terms.expiry));
}
