// A mistyped term would be signed as a vendor field, and its restriction lost.
import { byLooseName, loosely, resembled } from '../../format/spelling.js';
import { SCALAR_TERMS } from '../../format/terms/license.js';

export { loosely };

const TERM_NAMES = [...SCALAR_TERMS, 'features', 'users'];

/** Names with no letter or digit must be equal. */
export function sameHeading(left: string, right: string): boolean {
  return left === right || (loosely(left) !== '' && loosely(left) === loosely(right));
}

const LOOSE_TERMS = byLooseName(TERM_NAMES);

/** The term that `name` spells, but for case and punctuation. */
export function termSpelled(name: string): string | undefined {
  return LOOSE_TERMS.get(loosely(name));
}

/** The term that `name` spells or is one slip away from. */
export function termResembled(name: string): string | undefined {
  return resembled(name, LOOSE_TERMS);
}

/** Names that a field cannot have: those of terms, and those of the file's own structure. */
export function isReservedName(name: string): boolean {
  return termSpelled(name) !== undefined || ['lic', 'signature', 'Signature'].includes(name);
}
