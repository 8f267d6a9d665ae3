// From a stored event to its licenses. Any process may do this at any time, and again.
import { errorCode } from '../../format/errors.js';
import { SHOP_NAMES } from '../../issuer/config/shops.js';
import type { Config } from '../../issuer/config/types.js';
import { actingAs } from '../../issuer/ledger/actors.js';
import { findEntry } from '../../issuer/ledger/entries.js';
import { appliedTo, holdPurchase, knownPlansOf, numbersOf, putPurchase } from '../../issuer/ledger/purchases.js';
import { isRevoked } from '../../issuer/ledger/revocations.js';
import {
  claimEvent,
  closeEvents,
  holdShopEvents,
  releaseEvent,
  setEventState,
} from '../../issuer/ledger/shop-events.js';
import type { EventState } from '../../issuer/ledger/shop-events.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import type { Store } from '../../issuer/ledger/store.js';
import { onlyIf, recordOne } from '../../issuer/lifecycle/record.js';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import { derivedNumber } from '../../issuer/terms/numbers.js';
import type { Grant } from './bundles.js';
import { derive } from './derive.js';
import type { Outcome } from './derive.js';
import { aliasesOf, eventsOf, eventWithId, purchasesOf } from './events.js';
import type { EventRow } from './events.js';
import type { Fact } from './facts.js';
import { notesOn, planGrant } from './grants.js';
import type { KnownPlans } from './matching.js';

export interface Till {
  store: Store;
  signing: SigningOptions;
  config: Config;
}

export function* outcomeOf({ config }: Pick<Till, 'config'>, id: string): Steps<Outcome & { rows: EventRow[] }> {
  yield* holdPurchase(id);
  const rows = yield* eventsOf(id);
  const facts = rows.map(({ fact }) => fact);
  const plans = (yield* knownPlansOf(id)) as KnownPlans;
  return { ...derive({ id, shop: rows[0]?.shop ?? 'stripe', facts, plans }, config), rows };
}

/** Later events may show that a license was issued for the wrong thing. Taking it away is the vendor's decision. */
function* groundlessNotes(purchase: string, grants: Grant[]): Steps<string[]> {
  const notes: string[] = [];
  for (const number of yield* numbersOf(purchase)) {
    if (grants.some((grant) => grant.number === number)) continue;
    if ((yield* appliedTo(number))?.revoked || (yield* isRevoked(number))) continue;
    notes.push(`License ${number} matches nothing that was paid for. It is unchanged: check it, and revoke it if so.`);
  }
  return notes;
}

/** A checkout and its invoice may each have got a license before an event showed that they are one payment. */
function* twinNotes(rows: EventRow[], { number, terms }: Grant): Steps<string[]> {
  const numbers = new Set<string>();
  for (const { shop, fact } of rows)
    for (const id of yield* aliasesOf(fact)) numbers.add(derivedNumber([shop, id, terms.product]));
  const running: string[] = [];
  for (const one of [...numbers].sort()) if ((yield* findEntry(one))?.revoked === null) running.push(one);
  if (running.length < 2 || !running.includes(number)) return [];
  return [`Licenses ${running.join(' and ')} are for one payment. Revoke the one that the buyer does not use.`];
}

function hasItems(rows: EventRow[]): boolean {
  return rows.some(({ fact }) => fact.kind === 'payment' && fact.lookup?.fetched);
}

/** Gives why the license could not be written, if its terms are at fault. Any other failure is thrown. */
async function applyGrant(till: Till, purchase: string, number: string): Promise<string[]> {
  const { store, signing } = till;
  function* grantNow(): Steps<Grant | undefined> {
    return (yield* outcomeOf(till, purchase)).grants.find((grant) => grant.number === number);
  }
  try {
    await recordOne(store, async () => {
      const grant = await store.read(grantNow);
      if (!grant) return { result: undefined };
      return onlyIf(
        function* () {
          return JSON.stringify(yield* grantNow()) === JSON.stringify(grant);
        },
        await planGrant(store, purchase, grant, signing),
      );
    });
    return [];
  } catch (error) {
    if (errorCode(error) !== 'invalid-terms') throw error;
    return [`License ${number} could not be written: ${(error as Error).message}`];
  }
}

export async function settlePurchase(till: Till, id: string): Promise<void> {
  const { store } = till;
  const faults: string[] = [];
  for (const { number } of (await store.read(() => outcomeOf(till, id))).grants)
    faults.push(...(await applyGrant(till, id, number)));
  await store.write(function* () {
    const { grants, notes, plans, rows } = yield* outcomeOf(till, id);
    const told = [...notes, ...faults];
    for (const grant of grants) told.push(...(yield* notesOn(grant)), ...(yield* twinNotes(rows, grant)));
    told.push(...(yield* groundlessNotes(id, grants)));
    // A plan at fault is not remembered, so that the mended one is taken.
    if (rows[0]) yield* putPurchase(id, rows[0].shop, faults.length > 0 ? {} : plans, told);
    const ids = rows.map((row) => row.id);
    yield* closeEvents(ids, 'unmatched');
    if (hasItems(rows)) yield* closeEvents(ids, 'unfetched');
  });
}

/** Whether the vendor should hear of it when it belongs to no purchase. */
function matters(fact: Fact): boolean {
  if (fact.kind === 'money-back') return fact.state !== 'void';
  return fact.kind === 'link' ? fact.loose : fact.kind === 'payment' || fact.kind === 'thin';
}

function* stateAfter(row: EventRow): Steps<'unmatched' | 'unfetched' | 'done'> {
  const { fact } = row;
  const [purchase] = yield* purchasesOf(row);
  if (purchase === undefined) return matters(fact) ? 'unmatched' : 'done';
  return fact.kind === 'payment' && fact.lookup && !hasItems(yield* eventsOf(purchase)) ? 'unfetched' : 'done';
}

async function settleClaimed(till: Till, id: number): Promise<void> {
  const { store } = till;
  const row = await store.read(() => eventWithId(id));
  if (!row) return;
  const purchases = await store.read(() => purchasesOf(row));
  const shops = { ...till, store: actingAs(store, { kind: 'shop', name: SHOP_NAMES[row.shop] }) };
  for (const purchase of purchases) await settlePurchase(shops, purchase);
  await store.write(function* () {
    yield* holdShopEvents();
    yield* setEventState(id, yield* stateAfter(row));
  });
}

/** Leaves it to another process that is at work on it, or has taken it out of `state`. */
export async function settleEvent(till: Till, id: number, state?: EventState): Promise<void> {
  const { store } = till;
  if (!(await store.write(() => claimEvent(id, state)))) return;
  try {
    await settleClaimed(till, id);
  } catch (error) {
    // If the ledger is at fault, the claim lapses by itself.
    await store.write(() => releaseEvent(id)).catch(() => undefined);
    throw error;
  }
}
