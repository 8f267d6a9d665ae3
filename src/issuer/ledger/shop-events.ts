// The rows of shops' events. The ledger keeps each event's fact whole, and finds it by the ids that it is given.
import { all, clock, first, hold, insert, run } from './steps.js';
import type { Steps, Value } from './steps.js';

/**
 * An event is `pending` until its licenses are written, `unmatched` while no purchase is its, and `unfetched` while its
 * items are still to be fetched from the shop.
 */
export type EventState = 'pending' | 'unmatched' | 'unfetched' | 'done';

export interface ShopEventRow {
  id: number;
  shop: string;
  receivedAt: number;
  purchase: string | null;
  fact: unknown;
}

export type EventFilter =
  { id: number } | { purchase: string } | { refs: string[] } | { state: EventState; most: number };

function conditionOf(filter: EventFilter): [string, ...Value[]] {
  if ('id' in filter) return ['id = ?', filter.id];
  if ('purchase' in filter) return ['purchase = ? ORDER BY id', filter.purchase];
  if ('state' in filter) return ['state = ? ORDER BY id DESC LIMIT ?', filter.state, filter.most];
  return [
    'id IN (SELECT event_id FROM shop_refs WHERE ref IN (SELECT value FROM json_each(?))) ORDER BY id',
    JSON.stringify(filter.refs),
  ];
}

/** An event may bear on any other, so they are stored and sorted out one at a time. No license waits for that. */
export function holdShopEvents(): Steps<void> {
  return hold('shop events');
}

export function* shopEvents(filter: EventFilter): Steps<ShopEventRow[]> {
  const [condition, ...values] = conditionOf(filter);
  const sql = `SELECT id, shop, received_at AS "receivedAt", purchase, fact FROM shop_events WHERE ${condition}`;
  const rows = yield* all<ShopEventRow & { fact: string }>(sql, ...values);
  return rows.map((row) => ({ ...row, fact: JSON.parse(row.fact) as unknown }));
}

export function* eventIdFor(digest: string): Steps<number | undefined> {
  return (yield* first<{ id: number }>('SELECT id FROM shop_events WHERE digest = ?', digest))?.id;
}

/** Gives the row's id. */
export function* addShopEvent({
  digest,
  shop,
  purchase,
  fact,
  refs,
}: Pick<ShopEventRow, 'shop' | 'purchase' | 'fact'> & { digest: string; refs: string[] }): Steps<number> {
  const id = (yield* insert(
    "INSERT INTO shop_events (digest, shop, received_at, purchase, state, fact) VALUES (?, ?, ?, ?, 'pending', ?)",
    digest,
    shop,
    yield* clock(),
    purchase,
    JSON.stringify(fact),
  ))!;
  for (const ref of refs) yield* run('INSERT INTO shop_refs (ref, event_id) VALUES (?, ?)', ref, id);
  return id;
}

/** Longer than a signer or a shop may take. If the process dies meanwhile, another takes the event up afterwards. */
const CLAIM = 30_000;

/** False if another process is at work on the event, or has taken it out of `state`. */
export function* claimEvent(id: number, state?: EventState): Steps<boolean> {
  yield* hold('shop event', id);
  const row = yield* first<{ state: EventState; claimed_at: number | null }>(
    'SELECT state, claimed_at FROM shop_events WHERE id = ?',
    id,
  );
  const now = yield* clock();
  if (!row || (state && row.state !== state)) return false;
  // Either way, so that a clock that was ahead blocks no event.
  if (row.claimed_at !== null && Math.abs(now - row.claimed_at) < CLAIM) return false;
  yield* run('UPDATE shop_events SET claimed_at = ? WHERE id = ?', now, id);
  return true;
}

export function releaseEvent(id: number): Steps<void> {
  return run('UPDATE shop_events SET claimed_at = NULL WHERE id = ?', id);
}

/** This ends its claim. */
export function setEventState(id: number, state: EventState): Steps<void> {
  return run('UPDATE shop_events SET state = ?, claimed_at = NULL WHERE id = ?', state, id);
}

/** Those of the events that are in the state `from` are done. */
export function closeEvents(ids: number[], from: EventState): Steps<void> {
  const sql =
    "UPDATE shop_events SET state = 'done' WHERE state = ? AND id IN (SELECT CAST(value AS BIGINT) FROM json_each(?))";
  return run(sql, from, JSON.stringify(ids));
}
