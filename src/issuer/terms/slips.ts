// A mistyped term would be signed as a vendor field, and its restriction lost.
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

/** One letter added, dropped or changed, or two neighbours swapped. */
function oneSlipApart(left: string, right: string): boolean {
  let at = 0;
  while (at < left.length && left[at] === right[at]) at++;
  const [a, b] = [left.slice(at), right.slice(at)];
  const swapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return swapped || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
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
