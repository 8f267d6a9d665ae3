// An activation key that a customer has from another system. No message quotes it.
import { foldKey, LONGEST_KEY, tidyKey } from '../../format/activation-key.js';
import { invalidTerms } from './check.js';
import type { Wording } from './types.js';

/** As hexadecimal digits, these are 64 bits. */
const FEWEST_CHARACTERS = 16;

export interface KeyOptions {
  /** Takes activation keys with fewer than 16 letters and digits, which others could guess. */
  allowShortKeys?: boolean | undefined;
}

/** Files are passed around and numbers are published in revocation lists, so neither may give the key away. */
function showsKey({ scalars, features, fields, users }: Wording, key: string): boolean {
  const folded = foldKey(key);
  const texts = [scalars, features, fields, users].flatMap((part) => Object.entries(part).flat()).map(foldKey);
  // A short key can be part of a date or a name by chance.
  return texts.some((text) => (folded.length < 8 ? text === folded : text.includes(folded)));
}

/** The key as the ledger keeps it, for a license with these terms. */
export function checkGivenKey(given: string, terms: Wording, { allowShortKeys }: KeyOptions): string {
  const key = tidyKey(given);
  if (!/^[ -~]+$/.test(key) || key.length > LONGEST_KEY)
    invalidTerms(`An activation key must be one line of up to ${LONGEST_KEY} ASCII characters. Correct it.`);
  if (/^XXXX-\w{12}$|\*{4}/.test(key))
    invalidTerms('This activation key is shortened for display. Take the column with the whole key.');
  if (!allowShortKeys && key.replace(/[^a-z\d]/gi, '').length < FEWEST_CHARACTERS) {
    invalidTerms(
      `This activation key has fewer than ${FEWEST_CHARACTERS} letters and digits, so others could guess it. To take it all the same, pass --allow-short-keys.`,
    );
  }
  if (showsKey(terms, key))
    invalidTerms('The activation key is also in a term, where the license file would show it. Leave it out there.');
  return key;
}
