// What a caller passes may be a class instance, or a webhook's JSON with null for what it lacks.
import { fail } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import { warnOfSlips } from '../../verifier/internal.js';
import type { Warnings } from '../messages/warnings.js';

const SIGNING_OPTIONS = [
  'signer',
  'ledger',
  'format',
  'armor',
  'allowWeakKey',
  'dateOrder',
  'onWarning',
  'extendOnly',
  'replaceTerms',
];

export function isGiven<Value>(value: Value): value is NonNullable<Value> {
  return value !== undefined && value !== null;
}

/** For reading only. A bulk job passes a plain object for every row, which needs no copy. */
export function asPlain<Given extends object>(given: Given): Given {
  return Object.getPrototypeOf(given) === Object.prototype ? given : plainCopy(given);
}

/** The names and values of `features`, `fields` or `map`, without those that are not given. */
export function entriesOf<Value>(
  name: string,
  record: Readonly<Record<string, Value>> | null | undefined,
): [name: string, value: NonNullable<Value>][] {
  if (!isGiven(record)) return [];
  // Arrays and Maps would lose their contents.
  if (Object.prototype.toString.call(record) !== '[object Object]' || Symbol.iterator in record) {
    fail('invalid-terms', `${name} must be an object of names and values.`);
  }
  return Object.entries(asPlain(record)).filter((entry): entry is [string, NonNullable<Value>] => isGiven(entry[1]));
}

/** Options that can be spread. `onWarning` may be a method, which `plainCopy` leaves out. */
export function plainOptions<Options extends Warnings>(options: Options): Options {
  warnOfSlips(options, SIGNING_OPTIONS);
  return { ...plainCopy(options), onWarning: (message: string) => options.onWarning?.(message) };
}
