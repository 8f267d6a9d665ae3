// Values between JavaScript and PostgreSQL, so that a query gives what it gives on a file.
import type { CustomTypesConfig } from 'pg';

/** PostgreSQL's text cannot hold U+0000. It is stored as U+0001 twice, and U+0001 as U+0001 U+0002, which sorts alike. */
export function storedText(text: string): string {
  return text.replace(/[\0\x01]/g, (character) => (character === '\0' ? '\x01\x01' : '\x01\x02'));
}

function readText(stored: string): string {
  return stored.replace(/\x01[\x01\x02]/g, (pair) => (pair === '\x01\x01' ? '\0' : '\x01'));
}

function withStrings(json: string, change: (text: string) => string): string {
  if (!json.includes('\\u')) return json;
  return JSON.stringify(JSON.parse(json, (_, value: unknown) => (typeof value === 'string' ? change(value) : value)));
}

/** JSON whose strings are compared with stored text. UTF-8 replaces half a surrogate pair, as it does in any value. */
export function storedList(json: string): string {
  return withStrings(json, (text) => storedText(Buffer.from(text).toString()));
}

const TYPE = { boolean: 16, bigint: 20, smallint: 21, integer: 23, json: 114, double: 701, numeric: 1700 };

const READERS: Record<number, (text: string) => unknown> = {
  [TYPE.boolean]: (text) => (text === 't' ? 1 : 0),
  [TYPE.bigint]: Number,
  [TYPE.smallint]: Number,
  [TYPE.integer]: Number,
  [TYPE.double]: Number,
  [TYPE.numeric]: Number,
  [TYPE.json]: (text) => withStrings(text, readText),
};

/** For our own connections. The vendor's app may use `pg` too, so its shared parsers are neither used nor changed. */
export const TYPES: CustomTypesConfig = { getTypeParser: (type: number) => READERS[type] ?? readText };
