// One connection to a ledger file. Nothing here waits for a lock: it throws `ledger-busy` with nothing changed.
import { errorCode, fail } from '../../../format/errors.js';
import type { Warnings } from '../../messages/warnings.js';
import { ledgerError, refuseMissingDriver } from './advice.js';
import { watchJournal } from './journal-mode.js';
import type { Value } from '../steps.js';

export interface Database {
  readonly path: string;
  all<Row>(sql: string, ...values: Value[]): Row[];
  first<Row>(sql: string, ...values: Value[]): Row | undefined;
  run(sql: string, ...values: Value[]): void;
  /** Gives the id of the new row, if there is one. */
  insert(sql: string, ...values: Value[]): number | undefined;
  /** For statements without values. The file's schema is named `ledger`. */
  exec(sql: string): void;
  /** All that `work` reads is from one moment. */
  read<T>(work: () => T): T;
  /** Holds the write lock throughout, so what `work` reads is still true when it writes. */
  transaction<T>(work: () => T): T;
  close(): void;
}

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** `path` must be absolute, so that it is never taken for a URI. A file that is missing is made. */
export async function connect(path: string, warnings: Warnings = {}): Promise<Database> {
  const { default: Libsql } = await import('libsql').catch(refuseMissingDriver);
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      ledgerError(path, error);
    }
  };
  // libsql keeps a closed connection's file open until its statements are collected. An attached file is let go at once.
  const connection = new Libsql(':memory:');
  type Statement = ReturnType<typeof connection.prepare<Value[]>>;
  const statements = new Map<string, Statement>();
  const prepared = (sql: string): Statement => {
    const statement = statements.get(sql) ?? connection.prepare<Value[]>(sql);
    statements.set(sql, statement);
    return statement;
  };
  const exec = (sql: string): void => {
    if (!connection.open) fail('ledger-failed', `The ledger ${path} is closed. Open it again.`);
    guarded(() => connection.exec(sql));
  };

  // The lock is always taken here. A prepared statement that meets one stays unfinished, and would hold the next.
  let isOpenTransaction = false;
  const within = <T>(begin: string, work: () => T): T => {
    if (isOpenTransaction) return work();
    isOpenTransaction = true;
    try {
      exec(begin);
      const result = work();
      exec('COMMIT');
      return result;
    } catch (error) {
      if (connection.open && connection.inTransaction) exec('ROLLBACK');
      throw error;
    } finally {
      isOpenTransaction = false;
    }
  };
  const read = <T>(work: () => T): T => within('BEGIN; SELECT 1 FROM ledger.sqlite_master LIMIT 1', work);
  const keepJournal = watchJournal(path, (sql) => guarded(() => prepared(sql).get([] as never)), warnings);
  const transaction = <T>(work: () => T): T => {
    if (isOpenTransaction) return work();
    const result = within('BEGIN EXCLUSIVE', work);
    keepJournal();
    return result;
  };
  const change = (sql: string, values: Value[]): ReturnType<Statement['run']> =>
    transaction(() => guarded(() => prepared(sql).run(values as never)));

  try {
    exec(`PRAGMA busy_timeout = 0; PRAGMA foreign_keys = ON; ATTACH ${sqlText(path)} AS ledger`);
    exec('PRAGMA ledger.synchronous = FULL');
    keepJournal();
  } catch (error) {
    connection.close();
    throw error;
  }
  return {
    path,
    all: <Row>(sql: string, ...values: Value[]) =>
      read(() => guarded(() => prepared(sql).all(values as never) as Row[])),
    first: <Row>(sql: string, ...values: Value[]) =>
      read(() => guarded(() => prepared(sql).get(values as never) as Row | undefined)),
    run: (sql, ...values) => void change(sql, values),
    insert(sql, ...values) {
      const { changes, lastInsertRowid } = change(sql, values);
      return changes > 0 ? Number(lastInsertRowid) : undefined;
    },
    exec,
    read,
    transaction,
    close() {
      if (!connection.open) return;
      statements.clear();
      try {
        exec('DETACH ledger');
      } catch (error) {
        // After a VACUUM this reads the schema again, and may meet a lock. The file is then let go a little later.
        if (errorCode(error) !== 'ledger-busy') throw error;
      } finally {
        connection.close();
      }
    },
  };
}
