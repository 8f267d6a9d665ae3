// The rows of purchases, and of what each license was last granted.
import type { Terms } from '../terms/types.js';
import { textsIn } from './entries.js';
import { all, clock, first, hold, run } from './steps.js';
import type { Steps } from './steps.js';

export interface Applied {
  terms: Terms;
  revoked: boolean;
  renews: boolean;
}

/** One lock covers a purchase and its grants. It is taken before those of its licenses. */
export function holdPurchase(purchase: string): Steps<void> {
  return hold('purchase', purchase);
}

/** As `putPurchase` was given them. */
export function* knownPlansOf(purchase: string): Steps<object> {
  const row = yield* first<{ plans: string }>('SELECT plans FROM purchases WHERE id = ?', purchase);
  return JSON.parse(row?.plans ?? '{}') as object;
}

/** Notes that the vendor has dismissed come back only when they change. */
export function* putPurchase(id: string, shop: string, plans: object, notes: string[]): Steps<void> {
  yield* run(
    `INSERT INTO purchases AS p (id, shop, plans, notes, attention_since) VALUES (?, ?, ?, ?, ?)
     ON CONFLICT (id) DO UPDATE SET plans = excluded.plans, notes = excluded.notes,
       attention_since = CASE WHEN p.notes = excluded.notes THEN p.attention_since ELSE excluded.attention_since END`,
    id,
    shop,
    JSON.stringify(plans),
    JSON.stringify(notes),
    notes.length > 0 ? yield* clock() : null,
  );
}

export function* appliedTo(number: string): Steps<Applied | undefined> {
  const row = yield* first<{ terms: string; revoked: number; renews: number }>(
    'SELECT terms, revoked, renews FROM grants WHERE number = ?',
    number,
  );
  return row && { terms: JSON.parse(row.terms) as Terms, revoked: row.revoked === 1, renews: row.renews === 1 };
}

export function putApplied(number: string, purchase: string, { terms, revoked, renews }: Applied): Steps<void> {
  return run(
    `INSERT INTO grants (number, purchase, terms, revoked, renews) VALUES (?, ?, ?, ?, ?) ON CONFLICT (number) DO UPDATE
     SET purchase = excluded.purchase, terms = excluded.terms, revoked = excluded.revoked, renews = excluded.renews`,
    number,
    purchase,
    JSON.stringify(terms),
    Number(revoked),
    Number(renews),
  );
}

export function* numbersOf(purchase: string): Steps<string[]> {
  const sql = 'SELECT number FROM grants WHERE purchase = ? ORDER BY number';
  return (yield* all<{ number: string }>(sql, purchase)).map(({ number }) => number);
}

export function* purchaseOf(number: string): Steps<string | undefined> {
  return (yield* first<{ purchase: string }>('SELECT purchase FROM grants WHERE number = ?', number))?.purchase;
}

export interface NotedPurchase {
  id: string;
  shop: string;
  since: number;
  notes: string[];
  numbers: string[];
}

/** Those whose notes the vendor has not dismissed, the newest first. */
export function* notedPurchases(most: number): Steps<NotedPurchase[]> {
  const rows = yield* all<Omit<NotedPurchase, 'notes' | 'numbers'> & { notes: string; numbers: string | null }>(
    `SELECT id, shop, attention_since AS since, notes, (SELECT json_group_array(number) FROM grants WHERE purchase = id) AS numbers
     FROM purchases WHERE attention_since IS NOT NULL ORDER BY attention_since DESC, id DESC LIMIT ?`,
    most,
  );
  return rows.map((row) => ({ ...row, notes: JSON.parse(row.notes) as string[], numbers: textsIn(row.numbers) }));
}

export function dismissNotes(purchase: string): Steps<void> {
  return run('UPDATE purchases SET attention_since = NULL WHERE id = ?', purchase);
}

/** The name of the plan that a license is known to be on. */
export function* recordedPlan(number: string): Steps<string | undefined> {
  return (
    (yield* first<{ plan: string | null }>('SELECT plan FROM licenses WHERE number = ?', number))?.plan ?? undefined
  );
}
