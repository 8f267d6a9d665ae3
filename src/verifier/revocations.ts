import { errorCode, fail } from '../format/errors.js';
import type { Signed } from '../format/signature/envelope.js';
import { MAX_LIST_BYTES, readText } from '../format/text.js';
import type { Input } from '../format/text.js';
import { attribute, childElements, textOf } from '../format/xml/tree.js';
import { authenticate } from './signature/authenticate.js';
import type { PublicKey } from './signature/keys.js';

function refuse(cause: string | undefined): never {
  fail('bad-revocations', `The revocation list does not verify (${cause}). Pass the contents of the signed file.`);
}

/** The numbers in a list that one of `keys` signed. The app ships the list, so a bad one throws. */
export async function readRevocations(list: Input, keys: PublicKey[]): Promise<Set<string>> {
  let signed: Signed;
  try {
    signed = await authenticate(readText(list, MAX_LIST_BYTES), 'revoked', keys);
  } catch (error) {
    refuse(errorCode(error));
  }
  if (attribute(signed.element, 'version') !== '1') refuse('unsupported');
  return new Set(childElements(signed.element).map(textOf));
}
