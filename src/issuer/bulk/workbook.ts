// A sheet of an .xlsx workbook -> a table.
import { fail, LicsignError, quote } from '../../format/errors.js';
import { sameHeading } from '../terms/slips.js';
import { likeliestHeader, tableOf } from './grid.js';
import type { GridOptions } from './grid.js';
import { listRows } from './table.js';
import type { Table } from './table.js';
import { openWorkbook } from './workbook-parts.js';
import { readSheets } from './workbook-sheets.js';
import type { Sheet } from './workbook-sheets.js';

function sheetsIn(bytes: Uint8Array): Sheet[] {
  try {
    return readSheets(openWorkbook(bytes));
  } catch (error) {
    if (error instanceof LicsignError) throw error;
    fail(
      'invalid-table',
      `This cannot be read as an .xlsx workbook (${(error as Error).message}). Save the sheet as CSV UTF-8 or .xlsx.`,
    );
  }
}

function chooseSheet(sheets: Sheet[], wanted: string | number | undefined, options: GridOptions): Sheet {
  const names = (some: Sheet[]): string => some.map(({ name }) => quote(name)).join(', ');
  if (wanted !== undefined) {
    const byName =
      sheets.find(({ name }) => name === wanted) ??
      sheets.find(({ name }) => typeof wanted === 'string' && sameHeading(name, wanted));
    const found = byName ?? sheets[Number(wanted) - 1];
    return found ?? fail('invalid-table', `There is no sheet ${quote(wanted)}. Give --sheet one of: ${names(sheets)}.`);
  }
  const filled = sheets.filter(({ rows }) => rows.length);
  const [sheet, ...rivals] = filled.filter(({ hidden, rows }) => !hidden && likeliestHeader(rows, options).score > 0);
  if (!sheet) fail('invalid-table', options.noHeader);
  if (rivals.length)
    fail('invalid-table', `Several sheets could hold the orders. Give --sheet one of: ${names([sheet, ...rivals])}.`);
  const others = filled.filter((other) => other !== sheet);
  if (others.length)
    options.onWarning?.(`Read the sheet ${quote(sheet.name)}, and not ${names(others)}. For another, pass --sheet.`);
  return sheet;
}

export function readWorkbook(bytes: Uint8Array, wanted: string | number | undefined, options: GridOptions): Table {
  const { rows, fractional, hiddenRows, mergedDown } = chooseSheet(sheetsIn(bytes), wanted, options);
  const { headerRow, score } = likeliestHeader(rows, options);
  if (!score) fail('invalid-table', options.noHeader);
  if (hiddenRows.length)
    options.onWarning?.(`The sheet hides ${listRows(hiddenRows)}. Hidden rows are read too; choose rows with --where.`);
  if (mergedDown)
    options.onWarning?.(`Merged cells, such as ${mergedDown}, give their value only to their first row. Unmerge them.`);
  return { ...tableOf(rows, headerRow, undefined, options), fractional };
}
