import { fail } from '../format/errors.js';
import type { LicsignError } from '../format/errors.js';
import { MAX_LIST_BYTES, readText } from '../format/text.js';
import type { Input } from '../format/text.js';
import { attribute, childElements, textOf } from '../format/xml/tree.js';
import { authenticate } from './signature/authenticate.js';
import type { PublicKey } from './signature/keys.js';

/** The numbers in a list that one of `keys` signed. The app ships the list, so a bad one throws. */
export async function readRevocations(list: Input, keys: PublicKey[]): Promise<Set<string>> {
  let cause = 'unsupported';
  try {
    const { element } = await authenticate(readText(list, MAX_LIST_BYTES), 'revoked', keys);
    if (attribute(element, 'version') === '1') return new Set(childElements(element).map(textOf));
  } catch (error) {
    cause = (error as LicsignError).code;
  }
  fail('bad-revocations', `The revocation list does not verify (${cause}). Pass the contents of the signed file.`);
}
