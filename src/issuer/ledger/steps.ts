// Work on the ledger is a generator of steps, which a store carries out: at once on a file, and over a connection on
// PostgreSQL. So each query and rule is written once, and nothing can wait for a signature while it holds a lock.

export type Value = string | number | null;

/**
 * SQL is written in what SQLite and PostgreSQL have in common, with `?` or `?1` for values. postgres/dialect.ts lists
 * the few functions of SQLite that may be used too. A truth value is read as 1 or 0.
 */
export interface Statement {
  kind: 'all' | 'first' | 'run' | 'insert';
  sql: string;
  values: Value[];
}

/** A store has no answer to `caller`. That comes from `actingAs`. */
export type Step = Statement | { kind: 'hold'; name: string } | { kind: 'clock' } | { kind: 'caller' };

export type Steps<Result> = Generator<Step, Result, unknown>;

/** It may be run again, after nothing of it was recorded. */
export type Work<Result> = () => Steps<Result>;

export function* all<Row>(sql: string, ...values: Value[]): Steps<Row[]> {
  return (yield { kind: 'all', sql, values }) as Row[];
}

/** Prefer it in loops: on a file, each `all` holds native memory until the event loop next turns. */
export function* first<Row>(sql: string, ...values: Value[]): Steps<Row | undefined> {
  return (yield { kind: 'first', sql, values }) as Row | undefined;
}

export function* run(sql: string, ...values: Value[]): Steps<void> {
  yield { kind: 'run', sql, values };
}

/** Gives the `id` of the new row, or undefined if a conflict left none. */
export function* insert(sql: string, ...values: Value[]): Steps<number | undefined> {
  return (yield { kind: 'insert', sql, values }) as number | undefined;
}

/**
 * Within a change, keeps every other change that holds the same thing waiting until this one ends. The thing need not
 * exist yet. Whatever a change reads and then relies on, it holds first. Elsewhere this does nothing.
 */
export function* hold(kind: string, id: string | number = ''): Steps<void> {
  yield { kind: 'hold', name: `${kind} ${id}` };
}

/** The store's present. */
export function* clock(): Steps<number> {
  return (yield { kind: 'clock' }) as number;
}
