// Which of two signed versions of one number is in force. The order in which they arrive must not matter.
import { parseDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import type { EventKind } from '../ledger/types.js';
import type { SignedLicense } from '../signing/seal.js';
import { differences, wordingOf } from '../terms/wording.js';

export interface Held extends SignedLicense {
  kind: EventKind;
}

export function sameTerms(left: License, right: License): boolean {
  return differences(wordingOf(left), wordingOf(right)).length === 0;
}

function issuedAt({ issued }: License): number {
  const time = parseDate(issued ?? '');
  return isNaN(time) ? -Infinity : time;
}

/** For terms that the ledger lacks: the later `issued`, then the later end. */
export function hasLaterTerms(license: License, held: Held): boolean {
  if (issuedAt(license) !== issuedAt(held.license)) return issuedAt(license) > issuedAt(held.license);
  if (endOf(license) !== endOf(held.license)) return endOf(license) > endOf(held.license);
  // Both are of one second. A ledger that signed one and lacks the other was copied between the two.
  if (['issue', 'renew', 'activate'].includes(held.kind)) return true;
  // Nothing says which came last, so any fixed order will do.
  return JSON.stringify(wordingOf(license)) > JSON.stringify(wordingOf(held.license));
}

/** For a file that the ledger lacks. With the same terms, it was signed anew with another key or format. */
export function displaces(signed: SignedLicense, held: Held): boolean {
  if (!sameTerms(signed.license, held.license)) return hasLaterTerms(signed.license, held);
  return held.kind !== 'import' || held.keyId !== signed.keyId || signed.text > held.text;
}
