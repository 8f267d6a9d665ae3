// An order export, read as the licenses it asks for.
import { basename } from 'node:path';
import { fail, quote } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { decodeInput } from '../files/decode.js';
import type { DecodeOptions } from '../files/decode.js';
import { readWhole } from '../files/disk.js';
import type { TermOptions } from '../terms/check.js';
import { derivedNumber } from '../terms/numbers.js';
import type { Draft, Terms } from '../terms/types.js';
import { isKnownHeading, mapColumns } from './columns.js';
import { checkShortRows, readCsv } from './csv.js';
import { readJsonLines } from './json-lines.js';
import { rowReader } from './row-terms.js';
import { Row } from './table.js';
import type { Fault, Table } from './table.js';

export interface OrderOptions extends TermOptions, DecodeOptions {
  /** The path of a CSV, TSV or JSON Lines file. */
  from: string;
  /** Column heading to a term, `feature:NAME`, `field:NAME` or `ignore`. */
  map?: Record<string, string> | undefined;
  /** Terms for the cells that are empty or missing. */
  defaults?: Omit<Terms, 'number'> | undefined;
}

export interface Order {
  row: number;
  draft: Draft;
  /** The row has no number of its own. */
  derived: boolean;
}

export interface Orders {
  ignoredColumns: string[];
  /** Drafts are made afresh on each pass, since a large file's would not fit in memory. */
  pass(): Generator<Order | Fault>;
}

function readTableText(path: string, options: DecodeOptions): string {
  const bytes = readWhole(path, 256 * MIB);
  if (/^(PK\x03\x04|\xD0\xCF\x11\xE0)/.test(String.fromCharCode(...bytes.subarray(0, 4)))) {
    fail('invalid-table', 'This is a workbook or an archive. Save the sheet as CSV UTF-8.');
  }
  return decodeInput(bytes, options);
}

function readTable(options: OrderOptions): Table {
  const text = readTableText(options.from, options);
  if (/^\s*(\{\s*["}]|\[\s*\{)/.test(text) || /\.(jsonl?|ndjson)$/i.test(options.from)) return readJsonLines(text);
  const noHeader =
    'No header row was found. Name the columns as terms (number, expiry, licensee...), or pass --map "Heading=term".';
  return checkShortRows(
    readCsv(text, { ...options, noHeader, isKnown: (name) => isKnownHeading(name, options.map ?? {}) }),
    options,
  );
}

export function readOrders(options: OrderOptions): Orders {
  const table = readTable(options);
  if (!table.rows.length && !table.faults.length)
    fail('invalid-table', 'There are no rows to issue. Check the export.');
  const { columns, ignored } = mapColumns(table, options.map ?? {}, options);
  const read = rowReader(columns, table.rows, options.defaults ?? {}, options);

  // Ignored cells count too: an order id tells two otherwise equal rows apart.
  const contents = ({ cells }: Row): unknown[] =>
    table.header.flatMap((heading, index) => (cells[index] ? [JSON.stringify([heading, cells[index]])] : [])).sort();

  function* pass(): Generator<Order | Fault> {
    yield* table.faults;
    const repeats = new Map<string, number>();
    const firstRows = new Map<string, number>();
    for (const source of table.rows) {
      const { row } = source;
      const draft = read(source);
      if (Array.isArray(draft)) {
        yield* draft.map((message) => ({ row, message }));
        continue;
      }
      const derived = draft.scalars.number === undefined;
      if (derived) {
        const identity = derivedNumber([basename(options.from), draft.scalars.product, contents(source)]);
        repeats.set(identity, (repeats.get(identity) ?? 0) + 1);
        draft.scalars.number = derivedNumber([identity, repeats.get(identity)]);
      }
      const number = draft.scalars.number!;
      const first = firstRows.get(number);
      if (first === undefined) firstRows.set(number, row);
      yield first
        ? { row, message: `number ${quote(number)} is also on row ${first}. Give each row its own.` }
        : { row, draft, derived };
    }
  }
  return { ignoredColumns: ignored, pass };
}
