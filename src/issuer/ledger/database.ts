import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fail, LicsignError } from '../../format/errors.js';
import { makeFolder } from '../files/disk.js';

export type Value = string | number | null;

export interface Database {
  all<Row>(sql: string, ...values: Value[]): Row[];
  /** The first row. Prefer it in loops: each `all` holds native memory until the event loop next turns. */
  first<Row>(sql: string, ...values: Value[]): Row | undefined;
  /** Gives the id of the row inserted. */
  run(sql: string, ...values: Value[]): number;
  /** Holds the write lock throughout, so what `work` reads is still true when it writes. */
  transaction<T>(work: () => T): T;
  close(): void;
}

/** "LSGN", in the file's header. */
const APPLICATION_ID = 0x4c53474e;

/** Step N takes the schema from version N to N + 1. A released step never changes. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE events (
     id INTEGER PRIMARY KEY,
     number TEXT NOT NULL,
     kind TEXT NOT NULL,
     at TEXT NOT NULL,
     machine TEXT,
     reason TEXT,
     key_id TEXT,
     format TEXT,
     file TEXT
   );
   CREATE INDEX events_by_number ON events (number);
   CREATE TABLE licenses (
     number TEXT PRIMARY KEY,
     event_id INTEGER NOT NULL REFERENCES events,
     product TEXT,
     expires_at INTEGER,
     search TEXT NOT NULL,
     revoked_event_id INTEGER REFERENCES events
   ) WITHOUT ROWID;
   CREATE INDEX licenses_by_expiry ON licenses (expires_at, number);
   CREATE TABLE activations (
     number TEXT NOT NULL REFERENCES licenses,
     machine TEXT NOT NULL,
     event_id INTEGER NOT NULL REFERENCES events,
     PRIMARY KEY (number, machine)
   ) WITHOUT ROWID;`,
];

function guarded<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof LicsignError) throw error;
    fail(
      'ledger-failed',
      `The ledger ${path} cannot be used: ${(error as Error).message}. Check the path, or restore it from a backup.`,
    );
  }
}

/** Gives the schema's version, refusing a file that is not ours to change. */
function checkHeader(database: Database, path: string, latest: number): number {
  const { id, version, tables } = database.all<{ id: number; version: number; tables: number }>(
    `SELECT application_id AS id, user_version AS version, (SELECT count(*) FROM sqlite_master) AS tables
     FROM pragma_application_id, pragma_user_version`,
  )[0]!;
  if (id !== APPLICATION_ID && (id || version || tables))
    fail('ledger-failed', `${path} is another program's database. Name another file with --ledger.`);
  if (version > latest)
    fail('ledger-failed', `The ledger ${path} has schema version ${version}, from a newer licsign. Update licsign.`);
  return version;
}

export async function openDatabase(
  given: string,
  create: boolean,
  migrations: readonly string[] = MIGRATIONS,
): Promise<Database> {
  if (given === ':memory:') fail('invalid-option', 'A ledger is a file. To record nothing, use no ledger.');
  // An absolute path is never taken for the address of a remote database.
  const path = resolve(given);
  if (!existsSync(path)) {
    if (!create)
      fail('no-ledger', `There is no ledger at ${path}. Issue a license first, or name the ledger with --ledger.`);
    makeFolder(dirname(path));
  }
  const { default: Libsql } = await import('libsql');
  const connection = guarded(path, () => new Libsql(path));
  type Statement = ReturnType<typeof connection.prepare<Value[]>>;
  const statements = new Map<string, Statement>();
  const prepared = (sql: string): Statement =>
    statements.get(sql) ?? statements.set(sql, connection.prepare<Value[]>(sql)).get(sql)!;
  const exec = (sql: string): unknown => guarded(path, () => connection.exec(sql));

  const database: Database = {
    all: <Row>(sql: string, ...values: Value[]) => guarded(path, () => prepared(sql).all(values as never) as Row[]),
    first: <Row>(sql: string, ...values: Value[]) =>
      guarded(path, () => prepared(sql).get(values as never) as Row | undefined),
    run: (sql, ...values) => guarded(path, () => Number(prepared(sql).run(values as never).lastInsertRowid)),
    transaction(work) {
      exec('BEGIN IMMEDIATE');
      try {
        const result = work();
        exec('COMMIT');
        return result;
      } catch (error) {
        if (connection.inTransaction) exec('ROLLBACK');
        throw error;
      }
    },
    close() {
      statements.clear();
      if (connection.open) connection.close();
    },
  };

  try {
    // The rollback journal is kept: the ledger stays one file that a plain copy backs up.
    exec('PRAGMA busy_timeout = 60000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON');
    if (checkHeader(database, path, migrations.length) < migrations.length) {
      database.transaction(() => {
        // Another process may have migrated while this one waited for the lock.
        for (const step of migrations.slice(checkHeader(database, path, migrations.length))) exec(step);
        exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`);
      });
    }
  } catch (error) {
    database.close();
    throw error;
  }
  return database;
}
