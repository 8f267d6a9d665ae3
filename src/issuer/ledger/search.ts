// The text that a license is found by.
import type { License } from '../../format/terms/license.js';
import type { Scalars } from '../terms/types.js';
import { all } from './steps.js';
import type { Steps } from './steps.js';

export function fold(text: string): string {
  return text.normalize('NFKC').toLowerCase();
}

/** Letters that Unicode does not write as another with an accent. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
  '’': "'",
};

/** Folded, and without accents. The marks that other scripts spell with stay. */
export function unaccented(text: string): string {
  return fold(text)
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .replace(/\P{ASCII}/gu, (letter) => PLAIN[letter] ?? letter)
    .normalize('NFC');
}

/**
 * SQL about the row `l`: that `word` is in `column` other than as a part of the purchase's id. Whoever may not see that
 * id could otherwise spell it out, a letter with each search.
 */
export function outsidePurchase(column: string, word: string): string {
  return `NOT EXISTS (SELECT 1 FROM grants g WHERE g.number = l.number AND ${word} <> lower(g.purchase)
    AND instr(replace(${column}, lower(g.purchase), ''), ${word}) = 0)`;
}

/** The same for the licenses that one customer has of one product. */
export function customerOf({ product, licensee, email }: Pick<Scalars, 'product' | 'licensee' | 'email'>): string {
  return fold([product, licensee, email].join('\n'));
}

export function searchText(
  license: Pick<License, 'number' | 'product' | 'licensee' | 'email' | 'edition' | 'fields'>,
): string {
  const { number, product, licensee, email, edition, fields } = license;
  return fold([number, product, licensee, email, edition, ...Object.values(fields)].join('\n'));
}

/** `customerOf` each license that names one. The search text starts with the number, then those terms. */
export function* allCustomers(): Steps<Set<string>> {
  const rows = yield* all<{ search: string }>('SELECT search FROM licenses WHERE revoked_event_id IS NULL');
  const named = rows.map(({ search }) => search.split('\n').slice(1, 4)).filter(([, name, email]) => name || email);
  return new Set(named.map((terms) => terms.join('\n')));
}
