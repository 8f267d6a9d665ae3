// CSV and TSV as spreadsheets and shops write them.
import { parse } from 'csv-parse/sync';
import type { CsvError } from 'csv-parse/sync';
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { HEADER_WITHIN, likeliestHeader, tableOf } from './grid.js';
import type { GridOptions } from './grid.js';
import { listRows, Row } from './table.js';
import type { Fault, Table } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];

export interface CsvOptions extends GridOptions {
  /** Keeps spaces around unquoted cells, as passwords need. */
  keepSpace?: boolean;
}

/** The rows that are not empty. With `limit`, only the first ones, and errors are passed over. */
function readRows(text: string, delimiter: string, trim: boolean, limit?: number): Row<string>[] {
  const rows: Row<string>[] = [];
  let count = 0;
  parse(text, {
    delimiter,
    record_delimiter: '\n',
    trim,
    relax_column_count: true,
    relax_quotes: true,
    on_record(cells: string[]) {
      count++;
      if (cells.some((cell) => cell.trim())) rows.push(new Row(count, cells));
      return null;
    },
    ...(limit ? { to_line: limit, skip_records_with_error: true } : {}),
  });
  return rows;
}

/** The header is the early row with the most known names, under the delimiter that shows the most. */
function findHeader(text: string, options: CsvOptions): { delimiter: string; headerRow: number } {
  const named = /^"?sep=(.)/i.exec(text)?.[1];
  let best = { delimiter: ',', headerRow: 0, score: 0 };
  for (const delimiter of named ? [named] : DELIMITERS) {
    const found = likeliestHeader(readRows(text.slice(0, 1_000_000), delimiter, true, HEADER_WITHIN), options);
    if (found.score > best.score) best = { delimiter, ...found };
  }
  return best.score ? best : fail('invalid-table', options.noHeader);
}

export function readCsv(text: string, options: CsvOptions): Table {
  const { delimiter, headerRow } = findHeader(text, options);
  let filled: Row<string>[];
  try {
    filled = readRows(text, delimiter, !options.keepSpace);
  } catch (error) {
    fail(
      'invalid-table',
      `row ${Number((error as CsvError).records) + 1}: a quote is misplaced or not closed. Put the whole value in quotes, and double those inside it.`,
    );
  }
  return tableOf(filled, headerRow, delimiter, options);
}

/** Excel leaves out empty cells at the end of some rows. A lone cell is a note, or a row cut short. */
export function checkShortRows(table: Table, { onWarning }: Warnings): Table {
  const width = table.header.findLastIndex(Boolean) + 1;
  const [rows, faults, short]: [Row[], Fault[], number[]] = [[], [...table.faults], []];
  for (const source of table.rows) {
    const { row, cells } = source;
    if (width > 1 && cells.length === 1) {
      faults.push({ row, message: `there is 1 cell under ${width} columns. Complete this row or remove it.` });
      continue;
    }
    rows.push(source);
    if (cells.length < width) short.push(row);
  }
  if (short.length)
    onWarning?.(`There are fewer cells than columns in ${listRows(short)}. The last ones were taken as empty.`);
  return { header: table.header, rows, faults };
}
