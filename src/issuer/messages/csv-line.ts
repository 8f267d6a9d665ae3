import { stringify } from 'csv-stringify/sync';

/** Excel splits at semicolons in many countries, and could find a formula after one. */
const BEFORE_FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

/** One line of CSV, in which no spreadsheet takes a text for a formula. */
export function csvLine(cells: unknown[]): string {
  return stringify([cells.map((cell) => (typeof cell === 'string' ? cell.replace(BEFORE_FORMULA, "$1'") : cell))]);
}
