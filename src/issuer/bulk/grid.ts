// Rows of text, from CSV or a sheet -> a table under its header.
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { isClosingTotal, shapeFault } from './row-shape.js';
import { listRows, Row } from './table.js';
import type { Table } from './table.js';

export const HEADER_WITHIN = 50;

export interface GridOptions extends Warnings {
  /** Whether a cell is a column name that the caller knows. */
  isKnown: (name: string) => boolean;
  /** Whether it is a name that shops use. Two of these outweigh a known one. */
  isLikely?: (name: string) => boolean;
  /** What to say when no row has either. */
  noHeader: string;
  /** Leaves out a closing row of totals, which is otherwise a fault. */
  skipTotal?: boolean;
}

/** The first of the rows with the most known names. Its score is 0 when there is none. */
export function likeliestHeader(rows: Row<string>[], options: GridOptions): { headerRow: number; score: number } {
  const weigh = (name: string): number => {
    if (options.isKnown(name)) return 3;
    return options.isLikely?.(name) ? 2 : 0;
  };
  let best = { headerRow: 0, score: 0 };
  for (const { row, cells } of rows.slice(0, HEADER_WITHIN)) {
    const score = cells.reduce((sum, cell) => sum + weigh(cell.trim()), 0);
    if (score > best.score) best = { headerRow: row, score };
  }
  return best;
}

/** `filled` holds the rows that are not empty. A sheet has no delimiter. */
export function tableOf(
  filled: Row<string>[],
  headerRow: number,
  delimiter: string | undefined,
  options: GridOptions,
): Table {
  const above = filled.filter(({ row }) => row < headerRow).filter(({ cells }) => !/^sep=/i.test(cells[0] ?? ''));
  const otherHeader = above.find(({ cells }) => cells.filter((cell) => options.isKnown(cell.trim())).length > 1);
  if (otherHeader) {
    fail('invalid-table', `rows ${otherHeader.row} and ${headerRow} are both headers. Keep one table in a file.`);
  }
  if (above.length) options.onWarning?.(`Skipped ${listRows(above.map(({ row }) => row))}, above the header.`);

  const header = filled.find(({ row }) => row >= headerRow)?.cells.map((name) => name.trim()) ?? [];
  const body = filled.filter(({ row }) => row > headerRow);
  const last = body.at(-1);
  if (options.skipTotal && last && isClosingTotal(last, body.slice(0, -1))) {
    options.onWarning?.(`Skipped row ${last.row}, which holds the totals.`);
    body.pop();
  }
  const allPadded = new Set(body.map(({ cells }) => cells.length)).size === 1;
  const table: Table = { header, rows: [], faults: [] };
  for (const row of body) {
    const message = shapeFault(row, { header, delimiter, allPadded }, options);
    if (message) table.faults.push({ row: row.row, message });
    else table.rows.push(row);
  }
  return table;
}
