// Rows that parse as CSV and are still not what the file's author meant.
import type { Warnings } from '../messages/warnings.js';
import { sameHeading } from '../terms/slips.js';
import { amountOf } from './shops/amounts.js';
import { Row } from './table.js';

export interface Shape {
  header: string[];
  /** Undefined for a sheet, where no quote can go astray. */
  delimiter: string | undefined;
  /** Every row has the same number of cells, so empty ones past the header are no slip. */
  allPadded: boolean;
}

const TOTAL =
  /^((sub-?|grand )?total(s|e|es)?|totaal|totalt|sum(m[ae]|a)?|gesamt(summe|betrag)?|razem|итого|合計|合计) ?(:|\(.*\))?$/i;

/** Two stray quotes in one column make a single cell of all between them. Its lines then fit the columns exactly. */
function fitsRows(cell: string, column: number, header: string[], delimiter: string): boolean {
  const lines = cell.split('\n');
  const last = lines.length - 1;
  const expected = (line: number): number =>
    line === 0 ? header.length - column : line === last ? column + 1 : header.length;
  return last > 0 && header.length > 1 && lines.every((text, line) => text.split(delimiter).length === expected(line));
}

/** Whether the cell's last line starts as its row does, and its first line ends so, by digits and at signs. */
function resemblesRow(cells: string[], column: number, delimiter: string): boolean {
  const lines = cells[column]!.split('\n').map((line) => line.split(delimiter));
  const looks = (row: string[]): string => row.map((cell) => [/\d/.test(cell), cell.includes('@')].join()).join();
  const others = cells.filter((_, index) => index !== column);
  // Prose puts a space after its commas.
  const isProse = cells[column]!.includes(`${delimiter} `);
  return !isProse && looks([...lines.at(-1)!.slice(0, column), ...lines[0]!.slice(1)]) === looks(others);
}

function saysTotal(cells: string[]): boolean {
  return TOTAL.test(cells.find(Boolean) ?? '') && !cells.some((cell) => cell.includes('@'));
}

/** Whether the last row closes the table: by its label or, without one, by holding only sums of the rows above. */
export function isClosingTotal({ cells }: Row<string>, above: Row<string>[]): boolean {
  // A customer called Total has a date or an email.
  if (saysTotal(cells)) return above.length > 0 && !cells.some((cell) => /\d[-/.]\d+[-/.]\d/.test(cell));
  const isSum = (cell: string, column: number): boolean => {
    const amount = amountOf(cell);
    if (amount === undefined) return false;
    return Math.abs(above.reduce((sum, row) => sum + (amountOf(row.cells[column] ?? '') ?? 0), 0) - amount) < 0.005;
  };
  if (cells[0] || above.length < 2 || above.some((row) => !row.cells[0])) return false;
  return cells.every((cell, column) => !cell || isSum(cell, column));
}

function hasOpenQuote(row: number, cells: string[], { header, delimiter }: Shape, { onWarning }: Warnings): boolean {
  if (delimiter === undefined) return false;
  const spanning = cells.findIndex((cell, column) => fitsRows(cell, column, header, delimiter));
  const swallows = spanning >= 0 && resemblesRow(cells, spanning, delimiter);
  if (spanning >= 0 && !swallows) {
    onWarning?.(`A quoted value on row ${row} spans lines that could be rows. Check that its quotes are meant.`);
  }
  return swallows || cells.some((cell) => /^"[^]*\n/.test(cell) && !cell.endsWith('"'));
}

export function shapeFault({ row, cells }: Row<string>, shape: Shape, warnings: Warnings): string | undefined {
  const { header, allPadded } = shape;
  if (hasOpenQuote(row, cells, shape, warnings)) {
    return 'a quote is not closed, so the next rows ran into this one. Close it.';
  }
  if (cells.length > header.length && (!allPadded || cells.slice(header.length).some(Boolean))) {
    return `there are ${cells.length} cells under ${header.length} columns. Put quotes around a value that holds the separator.`;
  }
  if (cells.every((cell, column) => sameHeading(cell, header[column] ?? '')))
    return 'the header is repeated. Remove this row.';
  if (saysTotal(cells)) {
    return 'this looks like a total. Remove this row or, if it is a customer, give its email or start it with a number.';
  }
  return undefined;
}
