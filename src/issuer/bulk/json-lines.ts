import { fail, quote } from '../../format/errors.js';
import { TableBuilder } from './table.js';
import type { Cell, Table } from './table.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*/g;

/** Numbers keep their digits, where JSON.parse would make 3.10 into 3.1. Keys are numbered, so a repeated one shows. */
function parseExactly(line: string): unknown {
  JSON.parse(line);
  let count = 0;
  return JSON.parse(
    line.replace(TOKEN, (token, colon?: string) =>
      colon ? `"${count++} ${token.slice(1)}` : token[0] === '"' ? token : `"${token}"`,
    ),
  );
}

function flatten(object: object, prefix: string, cells: Map<string, Cell>): void {
  for (const [numbered, value] of Object.entries(object) as [string, unknown][]) {
    const name = prefix + numbered.slice(numbered.indexOf(' ') + 1);
    if (cells.has(name)) throw new SyntaxError(`${quote(name)} is given twice`);
    if (value === null) continue;
    const isGroup = /^(features|fields)$/i.test(name);
    if (Array.isArray(value))
      cells.set(name, value.every((item) => typeof item === 'string') ? value : { structure: value });
    else if (typeof value !== 'object')
      cells.set(name, value === '' && /^feature:/i.test(prefix) ? true : (value as Cell));
    else if (isGroup) flatten(value, `${name.slice(0, -1)}:`, cells);
    // An empty object gives no column, so it would vanish unreported.
    else if (!Object.keys(value).length) cells.set(name, { structure: value });
    else flatten(value, `${name}.`, cells);
  }
}

/** A function for each row, which throws if it is not JSON. Blank lines keep their place in the count. */
function recordsOf(text: string): ((() => unknown) | undefined)[] {
  if (!/^\s*\[/.test(text))
    return text.split('\n').map((line) => (line.trim() ? () => parseExactly(line.trim()) : undefined));
  try {
    return (parseExactly(text) as unknown[]).map((item) => () => item);
  } catch (error) {
    fail('invalid-table', `This is not JSON (${(error as Error).message}). Write one JSON object a line.`);
  }
}

/** One object a line, or an array of them. Each key becomes a column; those in `features` and `fields` get a prefix. */
export function readJsonLines(text: string): Table {
  const builder = new TableBuilder();
  const { table } = builder;
  recordsOf(text).forEach((record, index) => {
    if (!record) return;
    const named = new Map<string, Cell>();
    try {
      const value = record();
      if (typeof value !== 'object' || !value || Array.isArray(value)) throw new SyntaxError('it is not an object');
      flatten(value, '', named);
    } catch (error) {
      table.faults.push({
        row: index + 1,
        message: `this is not an order in JSON (${(error as Error).message}). Write one JSON object a line.`,
      });
      return;
    }
    builder.add(index + 1, named);
  });
  return table;
}
