import type { KeyObject } from 'node:crypto';
import { fail, LicsignError } from '../../format/errors.js';
import { MAX_LIST_BYTES, readText } from '../../format/text.js';
import type { Input } from '../../format/text.js';
import { attribute, childElements, textOf } from '../../format/xml/tree.js';
import { authenticate, loadPublicKey } from '../../verifier/internal.js';
import { describe } from '../keys/public-key.js';
import type { KeyInput } from '../keys/types.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { recordOne } from '../lifecycle/record.js';
import { causeOf } from '../messages/rewording.js';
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

async function readSignedList(input: Input, publicKey: string): Promise<SignedList> {
  const keys = [await loadPublicKey(publicKey, true)];
  const { element } = await authenticate(readText(input, MAX_LIST_BYTES), 'revoked', keys);
  if (attribute(element, 'version') !== '1') fail('unsupported', 'it is from a newer licsign');
  return { issued: attribute(element, 'issued') ?? '', numbers: childElements(element).map(textOf) };
}

/** @internal Throws `not-authentic` for a list that does not verify. */
export async function authenticateList(input: Input, key: KeyObject): Promise<SignedList> {
  const { publicKey } = describe(key);
  try {
    return await readSignedList(input, publicKey);
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    const cause = error.code === 'unknown-key' ? 'it was signed with another key' : causeOf(error);
    fail('not-authentic', `This revocation list cannot be used: ${cause}. Check the file and --old-key.`);
  }
}

/** `issued` is rounded down, so an undoing in the list's own second counts as later. So does any, without a date. */
function isUnrevokedSince(store: Store, number: string, issued: string): boolean {
  const undone = store.history(number).findLast(({ kind }) => kind === 'unrevoke');
  return undone !== undefined && !(Date.parse(issued) > Date.parse(undone.at));
}

function compare({ issued, numbers }: SignedList, store: Store | undefined): ImportedRevocations {
  const listed = new Set(numbers);
  const held = new Set(store?.revokedNumbers());
  const notListed = [...held].filter((number) => !listed.has(number));
  const report: ImportedRevocations = {
    issued,
    revoked: [],
    unknown: [],
    alreadyRevoked: [],
    unrevokedSince: [],
    notListed,
  };
  for (const number of listed) {
    if (held.has(number)) report.alreadyRevoked.push(number);
    else if (store && isUnrevokedSince(store, number, issued)) report.unrevokedSince.push(number);
    else report.revoked.push(number);
  }
  report.unknown = report.revoked.filter((number) => store?.currentEventId(number) === undefined);
  return report;
}

export function previewList(list: SignedList, ledger: Ledger | undefined): Promise<ImportedRevocations> {
  const store = ledger && storeOf(ledger);
  return recordOne(store, () => Promise.resolve({ result: compare(list, store) }));
}

export async function takeBackList(list: SignedList, ledger: Ledger): Promise<ImportedRevocations> {
  const store = storeOf(ledger);
  const reason = `In the revocation list of ${list.issued}`;
  const report = await recordOne(store, () => {
    const result = compare(list, store);
    const record = (): boolean => {
      Object.assign(result, compare(list, store));
      const unknown = new Set(result.unknown);
      for (const number of result.revoked) if (!unknown.has(number)) store.setRevoked(number, true, reason);
      return true;
    };
    return Promise.resolve({ result, record: result.revoked.length ? record : undefined });
  });
  // Each of these is a transaction of its own, so it cannot run in the one above.
  const revoke = ledger.revoke.bind(ledger) as (number: string, reason: string, options: { force: true }) => boolean;
  for (const number of report.unknown)
    await recordOne(store, () => Promise.resolve({ result: revoke(number, reason, { force: true }) }));
  return report;
}

/** Revokes the numbers of a signed list in the ledger, and undoes nothing. Throws `not-authentic` if it does not verify. */
export async function importRevocations(input: Input, given: ImportRevocationsOptions): Promise<ImportedRevocations> {
  const { oldKey, ledger, dryRun } = given;
  storeOf(ledger);
  const list = await authenticateList(input, readOldKey(oldKey));
  return dryRun ? previewList(list, ledger) : takeBackList(list, ledger);
}
