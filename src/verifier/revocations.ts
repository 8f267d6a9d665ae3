import { errorCode, fail } from '../format/errors.js';
import { listIn, splitList, withRun } from '../format/revocation-list.js';
import type { Revocations } from '../format/revocation-list.js';
import { MAX_LIST_BYTES, readText } from '../format/text.js';
import type { Input } from '../format/text.js';
import { authenticate } from './signature/authenticate.js';
import type { PublicKey } from './signature/keys.js';
import type { Steps } from './steps.js';

/** The numbers in a list that one of `keys` signed. The app ships the list, so a bad one throws. */
export function* readRevocations(list: Input, keys: PublicKey[]): Steps<Revocations> {
  try {
    const { frame, run } = splitList(readText(list, MAX_LIST_BYTES));
    const { element } = yield* authenticate(frame, { name: 'revoked', keys, bytesOf: (xml) => withRun(xml, run) });
    return listIn(element, run);
  } catch (error) {
    fail(
      'bad-revocations',
      `The revocation list does not verify (${errorCode(error)}). Pass the contents of the signed file.`,
    );
  }
}
