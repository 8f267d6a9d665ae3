// flags, XML or CSV row -> terms. Every way of giving terms passes through here.
import { fail, quote } from '../../format/errors.js';
import { parseDate } from '../../format/terms/dates.js';
import type { DateOrder } from '../../format/terms/dates.js';
import { isScalarTerm } from '../../format/terms/license.js';
import type { ScalarTerm } from '../../format/terms/license.js';
import { VERSION_BOUND } from '../../format/terms/versions.js';
import { FORBIDDEN_CHARACTER } from '../../format/xml/lexical.js';
import { emptyRecord } from '../../format/xml/tree.js';
import { isName } from '../../format/xml/write.js';
import type { Warnings } from '../messages/warnings.js';
import { dayAfter, toIso, warnIfStartLacksZone } from './dates.js';
import { warnIfDenial } from './denials.js';
import { asPlain, entriesOf, isGiven } from './given.js';
import { checkMachine } from './machine.js';
import { isReservedName, termResembled } from './slips.js';
import type { Draft, LeaseRule, Scalars, Terms, User } from './types.js';

export interface TermOptions extends Warnings {
  /** How to read a date such as `03/04/2030`. */
  dateOrder?: DateOrder | undefined;
}

export const DATE_TERMS: readonly string[] = ['expiry', 'issued', 'start', 'updatesUntil'];

export function invalidTerms(message: string): never {
  fail('invalid-terms', message);
}

function checkText(what: string, value: unknown): string {
  if (typeof value !== 'string' && !(typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    invalidTerms(`${what} must be text, not ${quote(value)}.`);
  }
  const text = String(value);
  const forbidden = FORBIDDEN_CHARACTER.exec(text)?.[0].charCodeAt(0).toString(16).toUpperCase();
  if (forbidden)
    invalidTerms(`${what} holds the character U+${forbidden.padStart(4, '0')}, which XML cannot carry. Remove it.`);
  return text;
}

export function wholeNumber(name: string, value: unknown, least: number, most: number): number {
  const text = String(value).trim();
  if (!/^\d+$/.test(text) || Number(text) < least || Number(text) > most) {
    invalidTerms(`${name} must be a whole number from ${least} to ${most}, not ${quote(text)}.`);
  }
  return Number(text);
}

/** One term's value as it is written into a license. */
export function checkScalar(name: ScalarTerm, value: unknown, dateOrder?: DateOrder): string {
  if (DATE_TERMS.includes(name)) return toIso(name, value as string | Date, dateOrder);
  if (name === 'graceDays') return String(wholeNumber(name, value, 0, 36500));
  if (name === 'seats') return String(wholeNumber(name, value, 1, 999_999_999));
  if (name.endsWith('Version') && typeof value === 'number' && !Number.isInteger(value)) {
    invalidTerms(`${name} must be text: as a number, 3.10 would be 3.1.`);
  }
  const text = checkText(name, value).trim();
  if (name === 'machine') return checkMachine(text);
  if (name === 'number' && (!text || /\p{Cc}/u.test(text))) {
    invalidTerms(`number must be one line of text, not ${quote(text)}.`);
  }
  if (name !== 'minVersion' && name !== 'maxVersion') return text;
  const bound = text.replace(/^v|(\.[x*])+$/gi, '');
  return VERSION_BOUND.test(bound)
    ? bound
    : invalidTerms(`${name} ${quote(text)} must be numbers and dots, as in 3 or 3.10.`);
}

/** Refuses terms that no app could ever satisfy. The values are as `checkScalar` gives them. */
export function checkConsistent({ start, expiry, minVersion, maxVersion }: Scalars): void {
  if (start && expiry && parseDate(start) > parseDate(expiry, undefined, true)) {
    invalidTerms(`start ${start} is after expiry ${expiry}. Correct one of them.`);
  }
  const upper = maxVersion?.split('.') ?? [];
  const steps = minVersion
    ?.split('.')
    .slice(0, upper.length)
    .map((part, index) => Number(part) - Number(upper[index]));
  if ((steps?.find(Boolean) ?? 0) > 0)
    invalidTerms(`minVersion ${minVersion} is above maxVersion ${maxVersion}. Correct one of them.`);
}

export function checkFieldName(name: string, { onWarning }: Warnings): void {
  if (!isName(name))
    invalidTerms(`The field name ${quote(name)} is not an XML name. Start with a letter, and use no spaces or colons.`);
  const term = termResembled(name);
  if (isReservedName(name)) {
    invalidTerms(
      `A field cannot be named ${quote(name)}. ${term ? `Set the term ${term}, or choose` : 'Choose'} another name.`,
    );
  }
  if (term) onWarning?.(`The field ${quote(name)} looks like the term ${term}. As a field, no app enforces it.`);
}

function checkUsers(users: NonNullable<Terms['users']>, draft: Draft): void {
  if (!Array.isArray(users)) invalidTerms('users must be a list.');
  const passwords: User[] = [];
  for (const given of users as readonly (string | User)[]) {
    const user = typeof given === 'string' ? { name: given } : given;
    const name = userName(user);
    if (!name || name in draft.users)
      invalidTerms(`The user ${quote(name)} is empty or listed twice. List each user once.`);
    draft.users[name] = '';
    if (user.password !== undefined && (typeof user.password !== 'string' || !user.password)) {
      invalidTerms(
        `The password of ${quote(name)} must be text that is not empty. Leave it out for a user without one.`,
      );
    }
    if (user.password) passwords.push(user);
  }
  draft.passwords = passwords;
}

export function userName(user: User): string {
  return checkText('A user name', user?.name).trim().normalize('NFC');
}

function leaseRule({ checkInDays, floatingMinutes }: Terms): LeaseRule | undefined {
  if (isGiven(checkInDays) && isGiven(floatingMinutes))
    invalidTerms('Both checkInDays and floatingMinutes are given. Give one of them.');
  if (isGiven(checkInDays)) return { checkInDays: wholeNumber('checkInDays', checkInDays, 1, 3650) };
  return isGiven(floatingMinutes)
    ? { floatingMinutes: wholeNumber('floatingMinutes', floatingMinutes, 1, 43_200) }
    : undefined;
}

/** For the terms that a license ends up with. */
export function checkLeasable({ lease, scalars }: Pick<Draft, 'lease' | 'scalars'>): void {
  const [name] = Object.keys(lease ?? {});
  if (name && (!scalars.seats || scalars.machine)) {
    invalidTerms(`${name} is for a license with seats and no machine. Give --seats, or do without ${name}.`);
  }
}

/** Checks the terms that are given. Whether the required ones are there is `requireExpiry`'s to say. */
export function draftTerms(terms: Terms, options: TermOptions = {}): Draft {
  const { days, features, fields, users, checkInDays, floatingMinutes, ...scalars } = asPlain(terms);
  const draft: Draft = {
    scalars: {},
    features: emptyRecord(),
    fields: emptyRecord(),
    users: emptyRecord(),
    days: isGiven(days) ? wholeNumber('days', days, 0, 365_000) : undefined,
    passwords: [],
    lease: leaseRule({ checkInDays, floatingMinutes }),
  };
  for (const [name, value] of Object.entries(scalars)) {
    if (!isScalarTerm(name) || name === 'issued')
      invalidTerms(`${quote(name)} is not a term that can be given. Put the vendor's own data in fields.`);
    if (isGiven(value)) draft.scalars[name] = checkScalar(name, value, options.dateOrder);
  }
  if (draft.days !== undefined && draft.scalars.expiry)
    invalidTerms('Both expiry and days are given. Give one of them.');
  checkConsistent(draft.scalars);
  const { start, expiry, seats, machine } = draft.scalars;
  // This throws for an end that cannot be written, which a dry run must find too.
  if (start && draft.days !== undefined) dayAfter(parseDate(start), draft.days);
  if (start && typeof scalars.start === 'string') warnIfStartLacksZone(scalars.start, start, options);
  if (expiry?.endsWith('T00:00:00Z')) {
    options.onWarning?.('An expiry at 00:00 ends as its day begins. To include that day, give the date alone.');
  }
  if (seats && machine)
    options.onWarning?.('A license with a machine runs only there, and its seats cannot be activated.');

  for (const [name, value] of entriesOf('features', features)) {
    if (!checkText('A feature name', name).trim()) invalidTerms('A feature has no name. Give it one.');
    if (value === false) continue;
    draft.features[name] = value === true ? '' : checkText(`The feature ${quote(name)}`, value);
    warnIfDenial(name, draft.features[name], options);
  }
  for (const [name, value] of entriesOf('fields', fields)) {
    checkFieldName(checkText('A field name', name), options);
    draft.fields[name] = checkText(`The field ${quote(name)}`, value);
  }
  checkUsers(users ?? [], draft);
  return draft;
}

export function requireExpiry(draft: Draft): Draft {
  checkLeasable(draft);
  if (draft.scalars.expiry || draft.days !== undefined) return draft;
  invalidTerms('There is no expiry. Give --expiry DATE, --days N or, for a perpetual license, --expiry never.');
}
