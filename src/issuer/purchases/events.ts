// The rows of shops' events. One is `pending` until its licenses are written, and `unmatched` while no purchase is its.
import { createHash } from 'node:crypto';
import type { Value } from '../ledger/connection.js';
import { Store } from '../ledger/store.js';
import type { Fact, Shop, ShopEvent } from './facts.js';

export interface EventRow {
  id: number;
  shop: Shop;
  receivedAt: number;
  purchase: string | null;
  fact: Fact;
}

function select(store: Store, condition: string, ...values: Value[]): EventRow[] {
  const sql = `SELECT id, shop, received_at AS receivedAt, purchase, fact FROM shop_events WHERE ${condition}`;
  return store.database
    .all<Omit<EventRow, 'fact'> & { fact: string }>(sql, ...values)
    .map((row) => ({ ...row, fact: JSON.parse(row.fact) as Fact }));
}

function sharing(store: Store, refs: string[]): EventRow[] {
  return select(
    store,
    'id IN (SELECT event_id FROM shop_refs WHERE ref IN (SELECT value FROM json_each(?)))',
    JSON.stringify(refs),
  );
}

/** Runs under the lock, and gives the row's id. A repeat is stored once, and worked on again. */
export function putEvent(store: Store, { shop, key, fact }: ShopEvent): number {
  const { database } = store;
  const digest = createHash('sha256').update(`${shop} ${key}`).digest('base64');
  const earlier = database.first<{ id: number }>('SELECT id FROM shop_events WHERE digest = ?', digest);
  if (earlier) return earlier.id;
  const id = database.run(
    "INSERT INTO shop_events (digest, shop, received_at, purchase, state, fact) VALUES (?, ?, ?, ?, 'pending', ?)",
    digest,
    shop,
    store.now(),
    'purchase' in fact ? fact.purchase : null,
    JSON.stringify(fact),
  );
  const customer = fact.kind === 'payment' && fact.customer ? [fact.customer] : [];
  for (const ref of new Set([...fact.refs, ...customer])) database.run('INSERT INTO shop_refs VALUES (?, ?)', ref, id);
  return id;
}

export function eventWithId(store: Store, id: number): EventRow | undefined {
  return select(store, 'id = ?', id)[0];
}

export function eventsIn(store: Store, state: 'pending' | 'unmatched', most: number): EventRow[] {
  return select(store, 'state = ? ORDER BY id DESC LIMIT ?', state, most);
}

export function setEventState(store: Store, id: number, state: 'done' | 'unmatched'): void {
  store.database.run('UPDATE shop_events SET state = ? WHERE id = ?', state, id);
}

/** The rows that share an id with `refs`, directly or through a link. */
function reachedFrom(store: Store, refs: string[]): EventRow[] {
  const linked = sharing(store, refs).flatMap(({ fact }) => (fact.kind === 'link' ? fact.refs : []));
  return sharing(store, [...refs, ...linked]);
}

export function purchasesOf(store: Store, { purchase, fact }: EventRow): string[] {
  return purchase === null
    ? [...new Set(reachedFrom(store, fact.refs).flatMap((row) => row.purchase ?? []))]
    : [purchase];
}

/** All that bears on a purchase. */
export function eventsOf(store: Store, purchase: string): EventRow[] {
  const own = select(store, 'purchase = ?', purchase);
  const refs = own.flatMap(({ fact }) =>
    fact.kind === 'payment' && fact.customer ? [...fact.refs, fact.customer] : fact.refs,
  );
  return [...own, ...reachedFrom(store, refs).filter((row) => row.purchase === null)];
}
