// A genuine license is its holder's credential, even when it has lapsed.
import { fail } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { endOf, endOfLicense } from '../../format/terms/period.js';
import type { StoredEntry } from '../ledger/store.js';
import { differences, wordingOf } from '../terms/wording.js';
import type { Counter } from './counter.js';

export async function authenticCopy({ verifier }: Counter, text: string): Promise<License> {
  const { license } = await verifier.verify(text);
  return (
    license ??
    fail('bad-license', 'This is not a license of this vendor, or it was changed. Activate again, or ask the vendor.')
  );
}

/** Unsigned, so the app keeps its copy. */
export function refuseUnknown(): never {
  fail('unknown-number', 'The vendor has no record of this license. It runs as before; ask the vendor if it stops.');
}

function isCopyOf(copy: License, version: License): boolean {
  const ownToACopy = ['issued', 'machine', 'start', ...(copy.licenseExpiry ? ['expiry', 'graceDays'] : [])];
  const differing = differences(wordingOf(copy), wordingOf(version)).filter((name) => !ownToACopy.includes(name));
  return differing.length === 0 && endOfLicense(copy) === endOf(version);
}

/** The same customer's license for a later period, such as a shop signs after a restore has lost the one between. */
function isLaterPeriod(copy: License, version: License): boolean {
  const isSameSale = (['product', 'licensee', 'email'] as const).every((name) => copy[name] === version[name]);
  return isSameSale && Boolean(copy.email ?? copy.licensee) && endOf(version) > endOfLicense(copy);
}

/**
 * The ledger's entry, if it has the version that this is a copy of. After a restore it may lack a renewal, or have
 * given the number to someone else, and must not answer with those terms.
 */
export function entryFor({ store }: Counter, copy: License): StoredEntry {
  const entry = store.find(copy.number);
  const isKnown =
    entry &&
    !entry.forgotten &&
    (isCopyOf(copy, entry.license) ||
      isLaterPeriod(copy, entry.license) ||
      store.versions(copy.number).some(({ license }) => isCopyOf(copy, license)));
  return isKnown ? entry : refuseUnknown();
}
