// Erasing a customer's personal data. A signature covers that data, so the signed files go with it.
import { LicsignError, reword } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { element, writeXml } from '../../format/xml/write.js';
import { entryOf } from './entries.js';
import { append, versionsOf } from './events.js';
import { searchText } from './search.js';
import { all, first, run } from './steps.js';
import type { Steps } from './steps.js';
import { storeOf } from './store.js';
import type { Store } from './store.js';
import type { Ledger } from './types.js';

/** Nothing that a vendor writes freely about a customer is among these. */
const KEPT_TERMS = ['number', 'expiry', 'product', 'issued', 'start', 'graceDays', 'updatesUntil'] as const;

/** Unsigned, so that it can never run. */
function remnantOf(license: License): string {
  const terms = KEPT_TERMS.flatMap((name) => (license[name] === undefined ? [] : element(name, String(license[name]))));
  return writeXml(element('forgotten', [element('lic', terms)]));
}

function without(json: string, ...names: string[]): string {
  const entries = Object.entries(JSON.parse(json) as object);
  return JSON.stringify(Object.fromEntries(entries.filter(([name]) => !names.includes(name))));
}

/** The shop's events keep their ids and amounts, so that a later refund still finds the license. */
export function* forgetBuyer(number: string): Steps<void> {
  const ofPurchase = 'SELECT id FROM shop_events WHERE purchase IN (SELECT purchase FROM grants WHERE number = ?1)';
  const related = `SELECT event_id FROM shop_refs WHERE ref IN (
    SELECT ref FROM shop_refs WHERE event_id IN (${ofPurchase}))`;
  const events = yield* all<{ id: number; fact: string }>(
    `SELECT id, fact FROM shop_events WHERE id IN (${ofPurchase}) OR (purchase IS NULL AND id IN (${related})) ORDER BY id`,
    number,
  );
  for (const { id, fact } of events)
    yield* run('UPDATE shop_events SET fact = ? WHERE id = ?', without(fact, 'email', 'name'), id);
  const grant = yield* first<{ terms: string }>('SELECT terms FROM grants WHERE number = ?', number);
  if (grant)
    yield* run('UPDATE grants SET terms = ? WHERE number = ?', without(grant.terms, 'email', 'licensee'), number);
}

/** False when it was forgotten already. The file's free pages keep the data until `purge`. */
function* forgetRows(given: string): Steps<boolean> {
  const { license, forgotten } = yield* entryOf(given);
  const { number, product } = license;
  for (const version of yield* versionsOf(number)) {
    yield* run('UPDATE events SET file = ? WHERE id = ?', remnantOf(version.license), version.eventId);
  }
  for (const table of ['activations', 'trials', 'links', 'outbox', 'notes'])
    yield* run(`DELETE FROM ${table} WHERE number = ?`, number);
  yield* run(
    "UPDATE events SET file = NULL, machine = '', machine_name = NULL WHERE number = ? AND machine IS NOT NULL",
    number,
  );
  yield* run('UPDATE events SET reason = NULL WHERE number = ?', number);
  yield* run(
    'UPDATE licenses SET search = ?, activation_key = NULL, customer = NULL, words = NULL, listed_event_id = 0 WHERE number = ?',
    searchText({ number, product, fields: {} }),
    number,
  );
  yield* forgetBuyer(number);
  if (!forgotten) yield* append(number, 'forget', {});
  return !forgotten;
}

/**
 * Erases all of a license but its number, product, dates and revocation, from every version and from the file's
 * free pages. It cannot be undone. False when it was forgotten already.
 */
export async function forgetLicense(number: string, { ledger }: { ledger: Ledger }): Promise<boolean> {
  return forgetIn(storeOf(ledger), number);
}

export async function forgetIn(store: Store, number: string): Promise<boolean> {
  const changed = await store.write(() => forgetRows(number));
  try {
    await store.purge();
  } catch (error) {
    if (!(error instanceof LicsignError)) throw error;
    reword(
      error,
      `${error.message} The data is gone from the records, but not yet from the ledger's free space: forget it again.`,
    );
  }
  return changed;
}
