// From a stored event to its licenses. Any process may do this at any time, and again.
import { errorCode } from '../../format/errors.js';
import type { Config } from '../config/types.js';
import { Store } from '../ledger/store.js';
import { onlyIf, recordOne } from '../lifecycle/record.js';
import type { SigningOptions } from '../signing/seal.js';
import { derive } from './derive.js';
import type { Grant, Outcome } from './derive.js';
import { eventsOf, eventWithId, purchasesOf, setEventState } from './events.js';
import type { EventRow } from './events.js';
import type { Shop } from './facts.js';
import { notesOn, planGrant } from './grants.js';
import type { KnownPlans } from './matching.js';

export interface Till {
  store: Store;
  signing: SigningOptions;
  config: Config;
}

function outcomeOf({ store, config }: Till, id: string): Outcome & { rows: EventRow[] } {
  const rows = eventsOf(store, id);
  const known = store.database.first<{ plans: string }>('SELECT plans FROM purchases WHERE id = ?', id)?.plans ?? '{}';
  const purchase = {
    id,
    shop: rows[0]?.shop ?? 'stripe',
    facts: rows.map(({ fact }) => fact),
    plans: JSON.parse(known) as KnownPlans,
  };
  return { ...derive(purchase, config), rows };
}

/** Notes that the vendor has dismissed come back only when they change. */
function putPurchase(store: Store, id: string, shop: Shop, plans: KnownPlans, notes: string[]): void {
  store.database.run(
    `INSERT INTO purchases VALUES (?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET plans = excluded.plans, notes = excluded.notes,
       attention_since = CASE WHEN notes = excluded.notes THEN attention_since ELSE excluded.attention_since END`,
    id,
    shop,
    JSON.stringify(plans),
    JSON.stringify(notes),
    notes.length > 0 ? store.now() : null,
  );
}

/** Gives why the license could not be written, if its terms are at fault. Any other failure is thrown. */
async function applyGrant(till: Till, purchase: string, number: string): Promise<string[]> {
  const { store, signing } = till;
  const grantNow = (): Grant | undefined => outcomeOf(till, purchase).grants.find((grant) => grant.number === number);
  try {
    await recordOne(store, async () => {
      const grant = grantNow();
      if (!grant) return { result: undefined };
      return onlyIf(
        () => JSON.stringify(grantNow()) === JSON.stringify(grant),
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
  for (const { number } of (await store.snapshot(() => outcomeOf(till, id))).grants)
    faults.push(...(await applyGrant(till, id, number)));
  await store.write(() => {
    const { grants, notes, plans, rows } = outcomeOf(till, id);
    const [first] = rows;
    // A plan at fault is not remembered, so that the mended one is taken.
    if (first)
      putPurchase(store, id, first.shop, faults.length > 0 ? {} : plans, [
        ...notes,
        ...faults,
        ...grants.flatMap((grant) => notesOn(store, grant)),
      ]);
    for (const row of rows)
      store.database.run("UPDATE shop_events SET state = 'done' WHERE id = ? AND state = 'unmatched'", row.id);
  });
}

export async function settleEvent(till: Till, id: number): Promise<void> {
  const { store } = till;
  const row = await store.snapshot(() => eventWithId(store, id));
  if (!row) return;
  const purchases = await store.snapshot(() => purchasesOf(store, row));
  for (const purchase of purchases) await settlePurchase(till, purchase);
  const { fact } = row;
  const isAboutMoney = (fact.kind === 'money-back' && fact.state !== 'void') || (fact.kind === 'link' && fact.loose);
  await store.write(() =>
    setEventState(store, id, isAboutMoney && purchasesOf(store, row).length === 0 ? 'unmatched' : 'done'),
  );
}
