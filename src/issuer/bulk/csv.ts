// CSV and TSV as spreadsheets and shops write them.
import { parse } from 'csv-parse/sync';
import type { CsvError } from 'csv-parse/sync';
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { shapeFault } from './row-shape.js';
import { listRows, Row } from './table.js';
import type { Fault, Table } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
const HEADER_WITHIN = 50;

export interface CsvOptions extends Warnings {
  /** Whether a cell is a column name that the caller knows. */
  isKnown: (name: string) => boolean;
  /** What to say when no row has one. */
  noHeader: string;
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
function findHeader(text: string, { isKnown, noHeader }: CsvOptions): { delimiter: string; headerRow: number } {
  const named = /^"?sep=(.)/i.exec(text)?.[1];
  let best = { delimiter: ',', headerRow: 0, known: 0 };
  for (const delimiter of named ? [named] : DELIMITERS) {
    for (const { row, cells } of readRows(text.slice(0, 1_000_000), delimiter, true, HEADER_WITHIN)) {
      const known = cells.filter((cell) => isKnown(cell.trim())).length;
      if (known > best.known) best = { delimiter, headerRow: row, known };
    }
  }
  return best.known ? best : fail('invalid-table', noHeader);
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
  const above = filled.filter(({ row }) => row < headerRow).filter(({ cells }) => !/^sep=/i.test(cells[0]!));
  const otherHeader = above.find(({ cells }) => cells.filter((cell) => options.isKnown(cell.trim())).length > 1);
  if (otherHeader) {
    fail('invalid-table', `rows ${otherHeader.row} and ${headerRow} are both headers. Keep one table in a file.`);
  }
  if (above.length) options.onWarning?.(`Skipped ${listRows(above.map(({ row }) => row))}, above the header.`);

  const header = filled.find(({ row }) => row >= headerRow)!.cells.map((name) => name.trim());
  const body = filled.filter(({ row }) => row > headerRow);
  const allPadded = new Set(body.map(({ cells }) => cells.length)).size === 1;
  const table: Table = { header, rows: [], faults: [] };
  for (const row of body) {
    const message = shapeFault(row, { header, delimiter, allPadded }, options);
    if (message) table.faults.push({ row: row.row, message });
    else table.rows.push(row);
  }
  return table;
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
