// Rows that parse as CSV and are still not what the file's author meant.
import type { Warnings } from '../messages/warnings.js';
import { sameHeading } from '../terms/slips.js';
import { Row } from './table.js';

export interface Shape {
  header: string[];
  delimiter: string;
  /** Every row has the same number of cells, so empty ones past the header are no slip. */
  allPadded: boolean;
}

const TOTAL = /^((sub-?|grand )?total[se]?|totaal|sum(m[ae])?|gesamt(summe)?) ?(:|\(.*\))?$/i;

/** Two stray quotes in one column make a single cell of all between them. Its lines then fit the columns exactly. */
function fitsRows(cell: string, column: number, { header, delimiter }: Shape): boolean {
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

export function shapeFault({ row, cells }: Row<string>, shape: Shape, { onWarning }: Warnings): string | undefined {
  const { header, delimiter, allPadded } = shape;
  const spanning = cells.findIndex((cell, column) => fitsRows(cell, column, shape));
  const swallows = spanning >= 0 && resemblesRow(cells, spanning, delimiter);
  if (spanning >= 0 && !swallows) {
    onWarning?.(`A quoted value on row ${row} spans lines that could be rows. Check that its quotes are meant.`);
  }
  if (swallows || cells.some((cell) => /^"[^]*\n/.test(cell) && !cell.endsWith('"'))) {
    return 'a quote is not closed, so the next rows ran into this one. Close it.';
  }
  if (cells.length > header.length && (!allPadded || cells.slice(header.length).some(Boolean))) {
    return `there are ${cells.length} cells under ${header.length} columns. Put quotes around a value that holds the separator.`;
  }
  if (cells.every((cell, column) => sameHeading(cell, header[column] ?? '')))
    return 'the header is repeated. Remove this row.';
  if (TOTAL.test(cells.find(Boolean)!) && !cells.some((cell) => cell.includes('@'))) {
    return 'this looks like a total. Remove this row or, if it is a customer, give its email or start it with a number.';
  }
  return undefined;
}
