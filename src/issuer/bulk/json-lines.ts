import { fail, quote } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { TableBuilder } from './table.js';
import type { Cell, Table } from './table.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*/g;

const TOKEN_OR_SEAM = new RegExp(`${TOKEN.source}|\\}(?=\\s*\\{)`, 'g');

/** What stands around the rows in a page of an API's list: JSON:API, Stripe and Polar. */
const PAGE_NAMES = /^(data|items|meta|links|jsonapi|included|pagination|object|has_more|url)$/;

interface Page {
  data?: unknown;
  items?: unknown;
  meta?: { page?: { total?: string } };
  pagination?: { total_count?: string };
  links?: { next?: string | null; meta?: { count?: string } };
  has_more?: boolean;
}

/** The parser's message may quote the file, and so an activation key. */
function causeOf(error: unknown): string {
  return (error as Error).message.replace(/, (\.\.\.)?".*is not valid JSON$/s, '');
}

/** Numbers keep their digits, where JSON.parse would make 3.10 into 3.1. */
function asText(token: string): string {
  return token[0] === '"' ? token : `"${token}"`;
}

/** Keys are numbered, so a repeated one shows. */
function parseExactly(line: string): unknown {
  JSON.parse(line);
  let count = 0;
  return JSON.parse(
    line.replace(TOKEN, (token, colon?: string) => (colon ? `"${count++} ${token.slice(1)}` : asText(token))),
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

function rowsOf(page: Page): unknown {
  return Object.keys(page).every((name) => PAGE_NAMES.test(name)) && (page.pagination ? page.items : page.data);
}

/** Saved pages of an API's list, one after another. Undefined for any other text. */
function pagesIn(text: string): Page[] | undefined {
  if (!PAGE_NAMES.test(/^\s*\{\s*"(\w+)"/.exec(text)?.[1] ?? '')) return undefined;
  const list = text.replace(TOKEN_OR_SEAM, (token) => (token === '}' ? '},' : asText(token)));
  try {
    const pages = JSON.parse(`[${list}]`) as Page[];
    return pages.every((page) => Array.isArray(rowsOf(page))) ? pages : undefined;
  } catch (error) {
    fail('invalid-table', `This is not JSON (${causeOf(error)}). Correct it, or export it again.`);
  }
}

/** The pages' rows as a JSON array. A null is an empty cell, so that its column can be named though no row fills it. */
function rowsOfPages(pages: Page[], { onWarning }: Warnings): string {
  const rows = pages.flatMap(rowsOf);
  const last = pages.at(-1);
  const total = last?.meta?.page?.total ?? last?.pagination?.total_count ?? last?.links?.meta?.count;
  if (total === undefined ? last?.links?.next || last?.has_more : Number(total) > rows.length) {
    const count = total === undefined ? 'only a part of its list' : `${rows.length} of its list's ${total} rows`;
    onWarning?.(`The file holds ${count}. Add the other pages to its end.`);
  }
  return JSON.stringify(rows, (_, value: unknown) => value ?? '');
}

/** A function for each row, which throws if it is not JSON. Blank lines keep their place in the count. */
function recordsOf(text: string): ((() => unknown) | undefined)[] {
  if (!/^\s*\[/.test(text))
    return text.split('\n').map((line) => (line.trim() ? () => parseExactly(line.trim()) : undefined));
  try {
    return (parseExactly(text) as unknown[]).map((item) => () => item);
  } catch (error) {
    fail('invalid-table', `This is not JSON (${causeOf(error)}). Write one JSON object a line.`);
  }
}

/** One object a line, an array or an API's pages. Each key becomes a column; those in `features` and `fields` get a prefix. */
export function readJsonLines(text: string, warnings: Warnings): Table {
  const pages = pagesIn(text);
  const builder = new TableBuilder();
  const { table } = builder;
  recordsOf(pages ? rowsOfPages(pages, warnings) : text).forEach((record, index) => {
    if (!record) return;
    const named = new Map<string, Cell>();
    try {
      const value = record();
      if (typeof value !== 'object' || !value || Array.isArray(value)) throw new SyntaxError('it is not an object');
      flatten(value, '', named);
    } catch (error) {
      table.faults.push({
        row: index + 1,
        message: `this is not an order in JSON (${causeOf(error)}). Write one JSON object a line.`,
      });
      return;
    }
    builder.add(index + 1, named);
  });
  return table;
}
