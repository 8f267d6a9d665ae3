// From the SQL that both kinds of ledger share to PostgreSQL's. Beyond what the two have in common, a query may use:
//   ? and ?1          for values
//   instr             as a number, so compare it with 0
//   json_group_array  which gives null for no rows
//   json_each(?)      for a list, whose `value` is text
// A table's name must follow FROM, JOIN, INTO or UPDATE, so join with JOIN and never with a comma.
import type { Statement, Value } from '../steps.js';
import { SCHEMA, TABLES } from './schema.js';
import { storedList, storedText } from './values.js';

export interface Query {
  text: string;
  values?: (string | number)[];
  /** The same for the same text. */
  name?: string;
}

interface Translation {
  text: string;
  name: string;
  /** For each of `$1`, `$2` and so on, which of the values it is, and its type. */
  slots: { index: number; type: string }[];
}

const TOKENS = new RegExp(
  [
    // These stay as they are, and nothing within them is taken for SQL.
    `'[^']*'|"[^"]*"|DISTINCT FROM`,
    String.raw`\b(FROM|JOIN|INTO|UPDATE)\s+(${TABLES.join('|')})\b`,
    String.raw`\b(instr|json_group_array)\(`,
    String.raw`(\bjson_each\()?\?(\d*)`,
  ].join('|'),
  'g',
);

const FUNCTIONS: Record<string, string> = { instr: 'strpos(', json_group_array: 'json_agg(' };

/** As on a file, a value has the type that it has in JavaScript. PostgreSQL cannot always infer one from its place. */
function typeOf(value: Value | undefined): string {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'bigint' : 'float8';
  return 'null';
}

function translate(sql: string, types: string[]): Omit<Translation, 'name'> {
  const slots: Translation['slots'] = [];
  const placeOf = (index: number, type: string = 'null'): string => {
    if (type === 'null') return 'NULL';
    const known = slots.findIndex((slot) => slot.index === index && slot.type === type) + 1;
    return `$${known || slots.push({ index, type })}::${type}`;
  };
  let highest = 0;
  const text = sql.replace(TOKENS, (token, ...parts: (string | undefined)[]) => {
    const [keyword, table, called, list, digits] = parts;
    if (table) return `${keyword} ${SCHEMA}.${table}`;
    if (called) return FUNCTIONS[called] ?? token;
    if (digits === undefined) return token;
    const position = Number(digits) || highest + 1;
    highest = Math.max(highest, position);
    const index = position - 1;
    return list ? `json_array_elements_text(${placeOf(index, 'json')}` : placeOf(index, types[index]);
  });
  return { text, slots };
}

const translations = new Map<string, Map<string, Translation>>();
let count = 0;

function translationOf(sql: string, types: string[]): Translation {
  const variants = translations.get(sql) ?? new Map<string, Translation>();
  const key = types.join();
  let translation = variants.get(key);
  if (!translation) {
    translation = { ...translate(sql, types), name: `licsign_${++count}` };
    translations.set(sql, variants.set(key, translation));
  }
  return translation;
}

export function queryOf({ kind, sql, values }: Statement): Query {
  const { text, name, slots } = translationOf(kind === 'insert' ? `${sql} RETURNING id` : sql, values.map(typeOf));
  const bound = slots.map(({ index, type }) => {
    const value = values[index] as string | number;
    if (typeof value === 'number') return value;
    return type === 'json' ? storedList(value) : storedText(value);
  });
  return { text, name, values: bound };
}
