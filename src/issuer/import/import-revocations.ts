import type { KeyObject } from 'node:crypto';
import { errorCode, fail } from '../../format/errors.js';
import type { Input } from '../../format/text.js';
import { signedList } from '../../verifier/internal.js';
import { describe } from '../keys/public-key.js';
import type { KeyInput } from '../keys/types.js';
import { currentEventId } from '../ledger/entries.js';
import { historyOf } from '../ledger/events.js';
import { revokedNumbers, setRevoked } from '../ledger/revocations.js';
import type { Steps } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { readOldKey } from './old-key.js';

export interface SignedList {
  issued: string;
  numbers: string[];
}

export interface ImportRevocationsOptions {
  /** The public key that the list was signed for. */
  oldKey: KeyInput;
  ledger: Ledger;
  /** Reports the same, and changes nothing. */
  dryRun?: boolean | undefined;
}

export interface ImportedRevocations {
  issued: string;
  /** The numbers that this import revoked. */
  revoked: string[];
  /** Those of `revoked` for which the ledger has no license. */
  unknown: string[];
  alreadyRevoked: string[];
  /** Listed, but the ledger took their revocation back after the list was signed. They stay valid. */
  unrevokedSince: string[];
  /** Revoked in the ledger, and not in the list. They stay revoked. */
  notListed: string[];
}

/** @internal Throws `not-authentic` for a list that does not verify. */
export async function authenticateList(input: Input, key: KeyObject): Promise<SignedList> {
  const { publicKey } = describe(key);
  try {
    const { issued, numbers } = await signedList(input, { publicKey, allowWeakKey: true });
    return {
      issued: issued === 0 ? '' : new Date(issued).toISOString(),
      numbers: [...numbers].filter((number) => number !== ''),
    };
  } catch (error) {
    if (errorCode(error) !== 'bad-revocations') throw error;
    fail(
      'not-authentic',
      'This revocation list was changed, or signed with another key. Check the file and --old-key.',
    );
  }
}

/** An undoing at the list's own `issued` counts as later. So does any, for a list without a date. */
function* isUnrevokedSince(number: string, issued: string): Steps<boolean> {
  const undone = (yield* historyOf(number)).findLast(({ kind }) => kind === 'unrevoke');
  return undone !== undefined && !(Date.parse(issued) > Date.parse(undone.at));
}

function emptyReport(issued: string): ImportedRevocations {
  return { issued, revoked: [], unknown: [], alreadyRevoked: [], unrevokedSince: [], notListed: [] };
}

function* compare({ issued, numbers }: SignedList): Steps<ImportedRevocations> {
  const listed = new Set(numbers);
  const held = new Set(yield* revokedNumbers());
  const report = { ...emptyReport(issued), notListed: [...held].filter((number) => !listed.has(number)) };
  for (const number of listed) {
    if (held.has(number)) report.alreadyRevoked.push(number);
    else if (yield* isUnrevokedSince(number, issued)) report.unrevokedSince.push(number);
    else report.revoked.push(number);
  }
  for (const number of report.revoked) if ((yield* currentEventId(number)) === undefined) report.unknown.push(number);
  return report;
}

export async function previewList(list: SignedList, ledger: Ledger | undefined): Promise<ImportedRevocations> {
  if (ledger) return storeOf(ledger).snapshot(() => compare(list));
  const revoked = [...new Set(list.numbers)];
  return { ...emptyReport(list.issued), revoked, unknown: [...revoked] };
}

export async function takeBackList(list: SignedList, ledger: Ledger): Promise<ImportedRevocations> {
  const reason = `In the revocation list of ${list.issued}`;
  return storeOf(ledger).write(function* () {
    const report = yield* compare(list);
    for (const number of report.revoked) yield* setRevoked(number, true, reason);
    return report;
  });
}

/** Revokes the numbers of a signed list in the ledger, and undoes nothing. Throws `not-authentic` if it does not verify. */
export async function importRevocations(input: Input, given: ImportRevocationsOptions): Promise<ImportedRevocations> {
  const { oldKey, ledger, dryRun } = given;
  storeOf(ledger);
  const list = await authenticateList(input, readOldKey(oldKey));
  return dryRun ? previewList(list, ledger) : takeBackList(list, ledger);
}
