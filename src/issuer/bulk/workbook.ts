// A sheet of an .xlsx workbook -> a table of the text that a CSV of it would hold.
import { fail, LicsignError, quote } from '../../format/errors.js';
import { sameHeading } from '../terms/slips.js';
import { likeliestHeader, tableOf } from './grid.js';
import type { GridOptions } from './grid.js';
import { listRows, Row } from './table.js';
import type { Table } from './table.js';
import { checkedWorkbook } from './workbook-parts.js';
import type { SheetLook } from './workbook-parts.js';

interface Sheet extends Partial<SheetLook> {
  name: string;
  rows: Row<string>[];
  fractional: Set<number>;
}

/** Excel keeps 15 digits. A longer number has lost some, and is spelled so that a term refuses it. */
function numberText(value: number): string {
  return Math.abs(value) >= 1e15 ? value.toExponential() : String(Number(value.toPrecision(15)));
}

/** A date cell has no zone, and is a fraction of days that may fall just short of the second meant. */
function dateText(date: Date): string {
  const time = new Date(Math.round(date.getTime() / 1000) * 1000);
  if (isNaN(time.getTime())) return '###';
  return time
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$/, '')
    .replace('T', ' ');
}

function textOf(value: unknown): string {
  if (value instanceof Date) return dateText(value);
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  return typeof value === 'string' ? value.replace(/\r\n?/g, '\n') : '';
}

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  const { default: readXlsx } = await import('read-excel-file/node');
  try {
    const { archive, looks } = await checkedWorkbook(bytes);
    // A sheet that is only a chart has no data.
    return (await readXlsx(archive)).map(({ sheet: name, data = [] }, place) => {
      const fractional = new Set<number>();
      const rows = data.flatMap((values, index) => {
        values.forEach((value, column) => {
          if (typeof value === 'number' && !Number.isInteger(value)) fractional.add(column);
        });
        const cells = values.map(textOf);
        return cells.some(Boolean) ? [new Row(index + 1, cells)] : [];
      });
      return { ...looks[place], name, rows, fractional };
    });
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

export async function readWorkbook(
  bytes: Uint8Array,
  wanted: string | number | undefined,
  options: GridOptions,
): Promise<Table> {
  const { rows, fractional, hiddenRows, mergedDown } = chooseSheet(await readSheets(bytes), wanted, options);
  const { headerRow, score } = likeliestHeader(rows, options);
  if (!score) fail('invalid-table', options.noHeader);
  if (hiddenRows?.length)
    options.onWarning?.(`The sheet hides ${listRows(hiddenRows)}. Hidden rows are read too; choose rows with --where.`);
  if (mergedDown)
    options.onWarning?.(`Merged cells, such as ${mergedDown}, give their value only to their first row. Unmerge them.`);
  return { ...tableOf(rows, headerRow, undefined, options), fractional };
}
