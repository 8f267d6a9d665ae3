// Who is asking: the holder of an activation key, or of a genuine file, even one that has lapsed.
import { fail, quote } from '../format/errors.js';
import { formatDay } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { endOf, endOfGrace, endOfLicense } from '../format/terms/period.js';
import { buyUrlOf } from '../issuer/config/buy-url.js';
import { numberForKey } from '../issuer/ledger/activation-keys.js';
import type { InForce } from '../issuer/ledger/entries.js';
import { versionsOf } from '../issuer/ledger/events.js';
import { appliedTo } from '../issuer/ledger/purchases.js';
import { restoredThrough } from '../issuer/ledger/restored.js';
import { clock } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { differences, wordingOf } from '../issuer/terms/wording.js';
import type { Counter } from './counter.js';

export interface KeyHolder {
  key: string;
  product: string;
}

/** Gives what `read` makes of the license's number. */
export function* readByKey<Entry extends InForce>(
  { key, product }: KeyHolder,
  read: (number: string) => Steps<Entry>,
): Steps<Entry> {
  const number = yield* numberForKey(key);
  const entry = number === undefined ? undefined : yield* read(number);
  // A key that was replaced meanwhile must not open the license as it is now.
  if (!entry || (yield* numberForKey(key)) !== number)
    fail('unknown-key', 'This activation key is not known. Check it, or ask the vendor for a new one.');
  if (entry.license.product !== product)
    fail('wrong-product', `This activation key is not for ${quote(product)}. Ask the vendor.`);
  return entry;
}

export function* requireRunning({ config }: Counter, { license }: InForce): Steps<void> {
  if ((yield* clock()) <= endOfGrace(license)) return;
  // Buying again would leave a subscriber with two subscriptions.
  const renews = (yield* appliedTo(license.number))?.renews;
  const url = renews ? config.vendor.billingUrl : yield* buyUrlOf(config, license);
  const offer = renews ? `Renew it at ${url}` : `Buy a new one at ${url} and enter its key,`;
  const wayOut = url === undefined ? 'Ask the vendor to renew it.' : `${offer} or ask the vendor.`;
  fail('expired', `This license expired on ${formatDay(endOf(license))} (UTC). ${wayOut}`);
}

export async function authenticCopy({ verifier }: Counter, text: string): Promise<License> {
  const { license } = await verifier.verify(text);
  return (
    license ??
    fail('bad-license', 'This is not a license of this vendor, or it was changed. Activate again, or ask the vendor.')
  );
}

/** Unsigned, so the app keeps its copy. */
export function refuseUnknown(): never {
  fail(
    'unknown-number',
    'The vendor has no record of this copy of the license, and cannot refresh it. Ask the vendor.',
  );
}

function isCopyOf(copy: License, version: License): boolean {
  const ownToACopy = ['issued', 'machine', 'start', ...(copy.licenseExpiry ? ['expiry', 'graceDays'] : [])];
  const differing = differences(wordingOf(copy), wordingOf(version)).filter((name) => !ownToACopy.includes(name));
  return differing.length === 0 && endOfLicense(copy) === endOf(version);
}

/**
 * Whether the ledger's terms are the answer to this copy. After a restore it may lack the copy's renewal, or have given
 * the number to someone else. It then answers only the same customer, with a later period or an end made earlier since.
 */
export function* answersFor({ license, forgotten }: InForce, copy: License): Steps<boolean> {
  if (forgotten) return false;
  if (isCopyOf(copy, license)) return true;
  const versions = yield* versionsOf(copy.number);
  if (versions.some((version) => isCopyOf(copy, version.license))) return true;
  if ((['product', 'licensee', 'email'] as const).some((name) => copy[name] !== license[name])) return false;
  if (endOf(license) > endOfLicense(copy)) return Boolean(copy.email ?? copy.licensee);
  const restored = yield* restoredThrough();
  return versions
    .slice(1)
    .some((next, index) => next.eventId > restored && endOf(next.license) < endOf(versions[index]!.license));
}
