// What the dashboard shows first. No query here reads a license's file.
import type { Value } from '../ledger/connection.js';
import { IS_HELD, Store } from '../ledger/store.js';
import { MAIL_ROWS } from '../mail/outbox.js';
import type { MailRow } from '../mail/outbox.js';
import { eventsIn } from '../purchases/events.js';
import type { EventRow } from '../purchases/events.js';
import type { Shop } from '../purchases/facts.js';
import type { Counter } from './counter.js';

export interface Tally {
  label: string;
  count: number;
}

export interface Overview {
  licenses: number;
  /** The last twelve months and the next twelve, as `2030-12`. */
  issued: Tally[];
  expiring: Tally[];
  /** By product. */
  seats: Tally[];
}

export interface Attention {
  purchases: { id: string; shop: Shop; since: number; notes: string[]; numbers: string[] }[];
  /** Money that moved for no known purchase, and events whose licenses are still to be written. */
  unmatched: EventRow[];
  pending: EventRow[];
  /** Mail that failed, or that waits. */
  mail: MailRow[];
  mailCount: number;
}

export type Dismissal = { purchase: string } | { event: number } | { mail: number };

const MOST_SHOWN = 50;

function byMonth(now: number, firstMonth: number, count: (from: Date, to: Date) => number): Tally[] {
  const today = new Date(now);
  const startOfMonth = (offset: number): Date =>
    new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + offset));
  return Array.from({ length: 12 }, (_, index) => {
    const from = startOfMonth(firstMonth + index);
    return { label: from.toISOString().slice(0, 7), count: count(from, startOfMonth(firstMonth + index + 1)) };
  });
}

function countOf(store: Store, rows: string, ...values: Value[]): number {
  return store.database.first<{ count: number }>(`SELECT count(*) AS count FROM ${rows}`, ...values)?.count ?? 0;
}

export function overview({ store }: Counter): Promise<Overview> {
  const now = store.now();
  return store.snapshot(() => ({
    licenses: countOf(store, 'licenses'),
    issued: byMonth(now, -11, (from, to) =>
      countOf(store, "events WHERE kind = 'issue' AND at >= ? AND at < ?", from.toISOString(), to.toISOString()),
    ),
    expiring: byMonth(now, 0, (from, to) =>
      countOf(
        store,
        'licenses WHERE expires_at >= ? AND expires_at < ? AND revoked_event_id IS NULL',
        Math.max(from.getTime(), now),
        to.getTime(),
      ),
    ),
    seats: store.database.all<Tally>(
      `SELECT coalesce(product, '') AS label, count(*) AS count FROM activations a CROSS JOIN licenses l USING (number)
       WHERE ${IS_HELD} AND revoked_event_id IS NULL AND coalesce(expires_at >= ?, 1) GROUP BY product ORDER BY count DESC LIMIT 12`,
      now,
      now,
    ),
  }));
}

export function attention({ store }: Counter): Promise<Attention> {
  const unsent = "state IN ('waiting', 'failed')";
  return store.snapshot(() => ({
    purchases: store.database
      .all<{ id: string; shop: Shop; since: number; notes: string; numbers: string }>(
        `SELECT id, shop, attention_since AS since, notes, (SELECT json_group_array(number) FROM grants WHERE purchase = id) AS numbers
         FROM purchases WHERE attention_since IS NOT NULL ORDER BY attention_since DESC LIMIT ?`,
        MOST_SHOWN,
      )
      .map((row) => ({
        ...row,
        notes: JSON.parse(row.notes) as string[],
        numbers: JSON.parse(row.numbers) as string[],
      })),
    unmatched: eventsIn(store, 'unmatched', MOST_SHOWN),
    pending: eventsIn(store, 'pending', MOST_SHOWN),
    mail: store.database.all<MailRow>(`${MAIL_ROWS} WHERE ${unsent} ORDER BY id DESC LIMIT ?`, MOST_SHOWN),
    mailCount: countOf(store, `outbox WHERE ${unsent}`),
  }));
}

export function dismiss({ store }: Counter, what: Dismissal): Promise<void> {
  return store.write(() => {
    if ('purchase' in what)
      store.database.run('UPDATE purchases SET attention_since = NULL WHERE id = ?', what.purchase);
    else if ('mail' in what)
      store.database.run("UPDATE outbox SET state = 'dropped' WHERE id = ? AND state <> 'sent'", what.mail);
    else store.database.run("UPDATE shop_events SET state = 'done' WHERE id = ? AND state = 'unmatched'", what.event);
  });
}
