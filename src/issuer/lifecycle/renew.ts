import { quote } from '../../format/errors.js';
import { parseDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { storeOf } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { present, sealWording } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { checkConsistent, draftTerms, invalidTerms } from '../terms/check.js';
import { dayAfter } from '../terms/dates.js';
import { termSpelled } from '../terms/slips.js';
import type { Draft, Terms } from '../terms/types.js';
import { mergeRecords, settle, warnIfExpired, wordingOf } from '../terms/wording.js';
import { recordOne } from './record.js';
import { keepingFormat, replacing, unrevoked, warnIfOtherKey } from './versions.js';

export interface LedgerOptions extends SigningOptions {
  ledger: Ledger;
}

/** Terms to set. Features, fields and users are added to those the license has. */
export interface Changes extends Omit<Terms, 'number'> {
  /** Terms to drop: `graceDays`, `feature:NAME`, `field:NAME`, `user:NAME`. */
  remove?: readonly string[] | undefined;
}

function remove(draft: Draft, what: string): void {
  const [, kind, item] = /^(feature|field|user):(.*)$/s.exec(what) ?? [];
  const from: Partial<Record<string, string>> = kind
    ? draft[`${kind}s` as 'features' | 'fields' | 'users']
    : draft.scalars;
  const name = item ?? termSpelled(what) ?? what;
  if (!kind && ['number', 'expiry', 'issued'].includes(name))
    invalidTerms(`${name} cannot be removed. For a perpetual license, give --expiry never.`);
  if (!Object.hasOwn(from, name))
    invalidTerms(`The license has no ${quote(what)} to remove. Name a term, feature:NAME, field:NAME or user:NAME.`);
  delete from[name];
}

function applyChanges(license: License, changes: Draft, removals: readonly string[]): Draft {
  const old = wordingOf(license);
  delete old.scalars.issued;
  const draft: Draft = {
    scalars: { ...old.scalars, ...changes.scalars },
    features: mergeRecords(old.features, changes.features),
    fields: mergeRecords(old.fields, changes.fields),
    // Naming a user again without a password keeps the one they have.
    users: mergeRecords(old.users, changes.users, old.users),
    days: undefined,
    passwords: changes.passwords,
  };
  for (const what of removals) remove(draft, what);
  if (changes.days !== undefined) {
    if (!license.expiresAt) invalidTerms('The license never expires, so days cannot extend it. Give --expiry.');
    const start = changes.scalars.start ? parseDate(changes.scalars.start) : 0;
    // Renewing early loses the customer nothing.
    draft.scalars.expiry = dayAfter(Math.max(license.expiresAt.getTime(), Date.now(), start), changes.days);
  }
  checkConsistent(draft.scalars);
  return draft;
}

/**
 * Signs a new version of a license. `days` counts from its expiry or, once that has passed, from today, so
 * each call adds them again. A request that may be retried should give `expiry`.
 */
export async function renewLicense(number: string, changes: Changes, options: LedgerOptions): Promise<SignedLicense> {
  const { remove: removals = [], features = {}, ...terms } = changes;
  const draft = draftTerms({ ...terms, features }, options);
  if (draft.scalars.number) invalidTerms('A renewal keeps its number. Issue a new license for another.');
  const withdrawn = Object.keys(features).filter((name) => features[name] === false);
  const asked = [draft.scalars, draft.features, draft.fields, draft.users, removals, withdrawn].some(
    (part) => Object.keys(part).length,
  );
  if (!asked && draft.days === undefined)
    invalidTerms('Nothing is to be changed. Give --days, --expiry or another term.');
  const store = storeOf(options.ledger);

  const renewed = await recordOne(store, async () => {
    const current = unrevoked(store.get(number));
    const dropped = withdrawn.filter((name) => name in current.license.features).map((name) => `feature:${name}`);
    const wording = await settle(applyChanges(current.license, draft, [...removals, ...dropped]));
    const signed = await sealWording(wording, keepingFormat(options, current));
    warnIfOtherKey(current, signed, options);
    const put = replacing(store, current, 'renew', signed);
    const record = (): boolean => {
      const taken = unrevoked(store.get(number)).machines.length;
      if (taken > (signed.license.seats ?? 0))
        invalidTerms(`${taken} machines hold a seat, more than the new terms allow. Deactivate some first.`);
      return put();
    };
    return { result: signed, record };
  });
  warnIfExpired(renewed.license, options);
  if (store.get(number).machines.length) {
    options.onWarning?.(
      'Activated copies keep the old terms. Run `licsign activate` again for each machine; that takes no new seat.',
    );
  }
  return present(renewed, options);
}
