// A mistyped term would be signed as a vendor field, and its restriction lost.
import { oneSlipApart } from '../../format/spelling.js';
import { SCALAR_TERMS } from '../../format/terms/license.js';

const TERM_NAMES = [...SCALAR_TERMS, 'features', 'users'];

/** A name without case, spaces and punctuation: `Grace Days` and `grace_days` are `gracedays`. */
export function loosely(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Names with no letter or digit must be equal. */
export function sameHeading(left: string, right: string): boolean {
  return left === right || (loosely(left) !== '' && loosely(left) === loosely(right));
}

const LOOSE_TERMS = new Map(TERM_NAMES.map((term) => [loosely(term), term]));

/** The term that `name` spells, but for case and punctuation. */
export function termSpelled(name: string): string | undefined {
  return LOOSE_TERMS.get(loosely(name));
}

/** The term that `name` spells or is one slip away from. */
export function termResembled(name: string): string | undefined {
  const loose = loosely(name);
  return LOOSE_TERMS.get(loose) ?? [...LOOSE_TERMS].find(([term]) => oneSlipApart(loose, term))?.[1];
}

/** Names that a field cannot have: those of terms, and those of the file's own structure. */
export function isReservedName(name: string): boolean {
  return termSpelled(name) !== undefined || ['lic', 'signature', 'Signature'].includes(name);
}
