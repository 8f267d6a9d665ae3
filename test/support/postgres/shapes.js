// The schema and the rows of both kinds of ledger, in one form.
import { connect } from '../../../src/issuer/ledger/file/connection.ts';
import { ask } from './databases.js';

function shapeOf(columns, indexes, references) {
  const shape = {};
  for (const { table, name, type, required, preset } of columns) {
    shape[table] ??= { columns: {}, indexes: [], references: [] };
    shape[table].columns[name] = { type, required: Boolean(required), preset };
  }
  for (const { table, names, unique, partial } of indexes) {
    // On a file, each index ends with the row's id without saying so.
    const over = names?.replace(/,id$/, '') ?? 'an expression';
    const index = `${unique ? 'unique ' : ''}${partial ? 'partial ' : ''}${over}`;
    shape[table].indexes = [...shape[table].indexes, index].sort();
  }
  for (const { table, name, target } of references)
    shape[table].references = [...shape[table].references, `${name} to ${target}`].sort();
  return shape;
}

export function shapeOfFile(file) {
  const each = (what, pragma) =>
    file.all(
      `SELECT t.name AS "table", ${what} FROM ledger.sqlite_master t, pragma_${pragma}(t.name, 'ledger') p WHERE t.type = 'table'`,
    );
  const type = "iif(p.name = 'id' AND p.pk AND p.type = 'INTEGER', 'ID', p.type)";
  const columns = each(
    `p.name, ${type} AS type, p."notnull" OR p.pk AS required, p.dflt_value AS preset`,
    'table_info',
  );
  const names = "(SELECT group_concat(name) FROM pragma_index_info(p.name, 'ledger'))";
  const ids = columns.filter(({ type }) => type === 'ID').map(({ table }) => ({ table, names: 'id', unique: true }));
  return shapeOf(
    columns,
    [...each(`${names} AS names, p."unique", p.partial`, 'index_list'), ...ids],
    each('p."from" AS name, p."table" AS target', 'foreign_key_list'),
  );
}

export async function shapeOfPostgres(url) {
  const ours = "t.relnamespace = 'licsign'::regnamespace AND t.relname <> 'ledger_version'";
  const namesOf = (numbers) => `(SELECT string_agg(attname, ',' ORDER BY place)
    FROM unnest(${numbers}) WITH ORDINALITY k (number, place) JOIN pg_attribute ON attrelid = t.oid AND attnum = number)`;
  return shapeOf(
    await ask(
      url,
      `SELECT table_name AS table, column_name AS name, is_nullable = 'NO' AS required, split_part(column_default, '::', 1) AS preset,
         CASE WHEN is_identity = 'YES' THEN 'ID' WHEN data_type = 'bigint' THEN 'INTEGER'
           WHEN data_type = 'text' AND collation_name = 'C' THEN 'TEXT' ELSE data_type END AS type
       FROM information_schema.columns WHERE table_schema = 'licsign' AND table_name <> 'ledger_version'`,
    ),
    await ask(
      url,
      `SELECT t.relname AS table, ${namesOf('indkey')} AS names, indisunique AS unique, indpred IS NOT NULL AS partial
       FROM pg_index JOIN pg_class t ON t.oid = indrelid WHERE ${ours}`,
    ),
    await ask(
      url,
      `SELECT t.relname AS table, ${namesOf('conkey')} AS name, target.relname AS target
       FROM pg_constraint JOIN pg_class t ON t.oid = conrelid JOIN pg_class target ON target.oid = confrelid WHERE ${ours}`,
    ),
  );
}

/** Every row of a ledger file, by table. Each cell is read as JSON, which shows its type and all of its text. */
export async function rowsOfFile(path) {
  const file = await connect(path);
  try {
    const tables = Object.entries(shapeOfFile(file)).map(([table, { columns }]) => {
      const cells = Object.keys(columns).map((name) => `'${name}', "${name}"`);
      const rows = file.all(`SELECT json_object(${cells}) AS row FROM ${table} ORDER BY 1`);
      return [table, rows.map(({ row }) => JSON.parse(row))];
    });
    return Object.fromEntries(tables);
  } finally {
    file.close();
  }
}
