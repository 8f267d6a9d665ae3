import { fail, quote } from '../../format/errors.js';
import type { DateOrder } from '../../format/terms/dates.js';
import type { TermOptions } from '../terms/check.js';
import { formatInstant, isAmbiguous, toIso } from '../terms/dates.js';
import { respell } from '../terms/local-dates.js';
import { cellOf } from './columns.js';
import type { Column } from './columns.js';
import { Row } from './table.js';

const NUMERIC = /^\s*(\d\d?)([-/.]) ?(\d\d?)\2 ?\d{4}/;

/** The order that a date's own numbers prove. */
function provenOrder(text: string): DateOrder | undefined {
  const [, first, , second] = NUMERIC.exec(text) ?? [];
  return Number(first) > 12 === Number(second) > 12 ? undefined : Number(first) > 12 ? 'dmy' : 'mdy';
}

function separatorOf(text: string): string {
  return NUMERIC.exec(text)?.[2] ?? '';
}

/** An order and a separator, such as `dmy/`, to the first row that proves it. */
function proofsIn(columns: Column[], rows: Row[]): Map<string, number> {
  const proofs = new Map<string, number>();
  for (const { row, cells } of rows) {
    for (const column of columns) {
      const text = cellOf(column, cells);
      if (typeof text !== 'string') continue;
      const order = provenOrder(text);
      if (order && !proofs.has(order + separatorOf(text))) proofs.set(order + separatorOf(text), row);
    }
  }
  return proofs;
}

/**
 * A reader for each column's dates. A date such as 25/12/2030 settles the order for the others of its column
 * with its separator, unless any date in the file proves the opposite.
 */
export function dateReaders(
  columns: Column[],
  rows: Row[],
  { dateOrder: given, onWarning }: TermOptions,
): Map<Column, (text: string) => string> {
  const inFile = proofsIn(columns, rows);

  function read(name: string, written: string, inColumn: Map<string, number>): string {
    if (/^[1-9]\d{8,9}$/.test(written)) {
      onWarning?.(`${name} is read as Unix time where it is a number.`);
      return formatInstant(Number(written) * 1000);
    }
    const text = respell(name, written, given);
    if (given && (provenOrder(text) ?? given) !== given) {
      fail(
        'ambiguous-date',
        `${name} ${quote(written)} is not in the order ${given}. Correct the date or --date-order.`,
      );
    }
    if (given || !isAmbiguous(text)) return toIso(name, text, given);

    const separator = separatorOf(text);
    const [dayFirst, monthFirst] = [inFile.get(`dmy${separator}`), inFile.get(`mdy${separator}`)];
    if (dayFirst && monthFirst) {
      fail(
        'ambiguous-date',
        `${name} ${quote(written)} is unclear: row ${dayFirst} has the day first and row ${monthFirst} the month. Write the dates as 2030-12-31, or in one --date-order.`,
      );
    }
    const order = dayFirst ? 'dmy' : 'mdy';
    const proof = inColumn.get(order + separator);
    if (proof) onWarning?.(`${name} is read with the ${dayFirst ? 'day' : 'month'} first, as row ${proof} has it.`);
    return toIso(name, text, proof ? order : undefined);
  }

  return new Map(
    columns.map((column) => {
      const inColumn = proofsIn([column], rows);
      return [column, (written) => read(column.name, written, inColumn)];
    }),
  );
}
