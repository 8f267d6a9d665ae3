// Rows between a ledger file and PostgreSQL, a batch at a time. The file says which columns there are.
import { flushFile, OWNER_ONLY, writeFile } from '../../files/disk.js';
import { connect } from '../file/connection.js';
import type { Database } from '../file/connection.js';
import { migrate } from '../file/schema.js';
import { ACCESS_TABLES } from '../restored.js';
import type { Value } from '../steps.js';
import { ALL_TABLES, SCHEMA, TABLES } from './schema.js';
import type { Session } from './session.js';
import { storedList } from './values.js';

const BATCH = 500;

/** The names of a table's columns, and those of its primary key. */
function shapeOf(file: Database, table: string): { columns: string[]; key: string[] } {
  const rows = file.all<{ name: string; pk: number }>(
    "SELECT name, pk FROM pragma_table_info(?, 'ledger') ORDER BY pk, cid",
    table,
  );
  return { columns: rows.map(({ name }) => name), key: rows.filter(({ pk }) => pk > 0).map(({ name }) => name) };
}

const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join();
const placesFor = (names: string[]): string => names.map(() => '?').join();

async function tableToFile(session: Session, table: string, file: Database): Promise<void> {
  const { columns, key } = shapeOf(file, table);
  const insert = `INSERT INTO ${table} (${quoted(columns)}) VALUES (${placesFor(columns)})`;
  session.send(`DECLARE copied NO SCROLL CURSOR FOR SELECT * FROM ${SCHEMA}.${table} ORDER BY ${quoted(key)}`);
  for (let count = BATCH; count === BATCH;) {
    const rows = await session.ask<Record<string, Value>>(`FETCH ${BATCH} FROM copied`);
    file.transaction(() => {
      for (const row of rows) file.run(insert, ...columns.map((column) => row[column] as Value));
    });
    count = rows.length;
  }
  session.send('CLOSE copied');
}

/** Writes what the session's transaction sees to a new ledger file. */
export async function copyToFile(session: Session, path: string): Promise<void> {
  writeFile(path, '', { mode: OWNER_ONLY });
  const file = await connect(path);
  try {
    file.exec('PRAGMA ledger.synchronous = OFF');
    migrate(file);
    for (const table of TABLES) await tableToFile(session, table, file);
  } finally {
    file.close();
  }
  flushFile(path);
}

/** As JSON, since the driver cuts other text short at a U+0000. */
function* batchesOf(file: Database, table: string): Generator<string> {
  const { columns, key } = shapeOf(file, table);
  // A file keeps a fraction of a millisecond, if a vendor's clock gave one.
  const cell = (name: string): string =>
    `'${name}', iif(typeof("${name}") = 'real', CAST("${name}" AS INTEGER), "${name}")`;
  let after: Value[] = [];
  for (;;) {
    const rest = after.length > 0 ? `WHERE (${quoted(key)}) > (${placesFor(key)})` : '';
    const rows = file.all<{ json: string }>(
      `SELECT json_object(${columns.map(cell).join()}) AS json FROM ${table} ${rest} ORDER BY ${quoted(key)} LIMIT ${BATCH}`,
      ...after,
    );
    const last = rows.at(-1);
    if (!last) return;
    yield `[${rows.map(({ json }) => json).join()}]`;
    const row = JSON.parse(last.json) as Record<string, Value>;
    after = key.map((name) => row[name] as Value);
  }
}

/** Unlike `setval`, this is taken back with its transaction. */
async function continueIds(session: Session): Promise<void> {
  const counted = await session.ask<{ name: string }>(
    `SELECT table_name AS name FROM information_schema.columns WHERE table_schema = '${SCHEMA}' AND is_identity = 'YES'`,
  );
  for (const { name } of counted.filter(({ name }) => TABLES.includes(name))) {
    const [row] = await session.ask<{ id: number | null }>(`SELECT max(id) AS id FROM ${SCHEMA}.${name}`);
    session.send(`ALTER TABLE ${SCHEMA}.${name} ALTER id RESTART WITH ${(row?.id ?? 0) + 1}`);
  }
}

/** Within the session's transaction, puts the rows of a ledger file with today's schema in the place of all others. */
export async function copyFromFile(session: Session, path: string): Promise<void> {
  const file = await connect(path);
  try {
    const restored = TABLES.filter((table) => !ACCESS_TABLES.includes(table));
    session.send(`TRUNCATE ${restored.map((table) => `${SCHEMA}.${table}`).join()}`);
    for (const table of restored) {
      const text = `INSERT INTO ${SCHEMA}.${table} SELECT * FROM json_populate_recordset(NULL::${SCHEMA}.${table}, $1)`;
      for (const batch of batchesOf(file, table)) await session.ask({ text, values: [storedList(batch)] });
    }
  } finally {
    file.close();
  }
  await continueIds(session);
  await session.ask(`ANALYZE ${ALL_TABLES}`);
}
