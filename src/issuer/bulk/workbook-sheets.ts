// A workbook's cells -> the text that a CSV of each sheet would hold.
import { DAY } from '../../format/terms/dates.js';
import { UNCALCULATED } from './cell-text.js';
import { Row } from './table.js';
import { CellText, isSet, MOST_UNPACKED, tooLarge } from './workbook-parts.js';
import type { Workbook } from './workbook-parts.js';
import type { Attributes } from './xml-events.js';

const MOST_CELLS = 10_000_000;

export interface Sheet {
  name: string;
  hidden: boolean;
  /** Those that are not empty. */
  rows: Row<string>[];
  /** The columns that hold numbers with a fraction. */
  fractional: Set<number>;
  hiddenRows: number[];
  /** The first range that is merged over several rows. */
  mergedDown?: string | undefined;
}

function isDateFormat(format: string): boolean {
  return /[dmyhs]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, ''));
}

/** A date has no zone, and is a fraction of days that may fall just short of the second meant. */
function dateText(days: number, { countsFrom1904 }: Workbook): string {
  const start = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const time = new Date(start + Math.round((days * DAY) / 1000) * 1000);
  if (isNaN(time.getTime())) return '###';
  return time
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$/, '')
    .replace('T', ' ');
}

function numberText(value: number, format: string): string {
  // Excel keeps 15 digits. A longer number has lost some, and is spelled so that a term refuses it.
  if (Math.abs(value) >= 1e15) return value.toExponential();
  const text = String(Number(value.toPrecision(15)));
  // A cell that holds 7 in the format 000 is 007 to all who see it.
  return /^0+$/.test(format) && /^\d+$/.test(text) ? text.padStart(format.length, '0') : text;
}

/** From 0, for a reference such as `AB12`. */
function columnOf(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function damagedCell(row: number): never {
  throw new Error(`a cell on row ${row} is damaged`);
}

export function readSheets(book: Workbook): Sheet[] {
  const isDate = book.formats.map(isDateFormat);
  let area = 0;
  // Many cells can share one long text.
  let characters = 0;

  return book.sheets.map(({ name, hidden, walk }) => {
    const sheet: Sheet = { name, hidden, rows: [], fractional: new Set(), hiddenRows: [] };
    const text = new CellText();
    let row = 0;
    let column = -1;
    let width = 0;
    let cells: string[] = [];
    let cell: Attributes = {};
    let hasFormula = false;

    function valueOf(stored: string): string {
      const { t: type = 'n', s: style = 0 } = cell;
      // A formula whose result is empty text has the type `str`.
      if (!stored) return hasFormula && type !== 'str' ? UNCALCULATED : '';
      if (type === 'b') return isSet(stored) ? 'TRUE' : 'FALSE';
      if (type !== 's' && type !== 'n') return stored;
      const value = Number(stored);
      if (type === 's') return book.sharedTexts[value] ?? damagedCell(row);
      if (isNaN(value)) damagedCell(row);
      if (isDate[Number(style)]) return dateText(value, book);
      if (!Number.isInteger(value)) sheet.fractional.add(column);
      return numberText(value, book.formats[Number(style)] ?? '');
    }

    function closeCell(): void {
      const value = valueOf(text.take());
      if (!value) return;
      width = Math.max(width, column + 1);
      if (!(area + row * width <= MOST_CELLS)) tooLarge(`spans more than ${MOST_CELLS.toLocaleString('en')} cells`);
      characters += value.length;
      if (characters > MOST_UNPACKED) tooLarge('holds too much text');
      cells[column] = value;
    }

    walk({
      open(element, attributes) {
        const { r: reference, ref: range = '' } = attributes;
        text.open(element);
        if (element === 'f') hasFormula = true;
        else if (element === 'c') {
          column = reference ? columnOf(reference) : column + 1;
          row = Number(reference?.replace(/^\D+/, '') ?? row);
          cell = attributes;
          hasFormula = false;
        } else if (element === 'row') {
          row = reference ? Number(reference) : row + 1;
          column = -1;
          cells = [];
          if (isSet(attributes.hidden)) sheet.hiddenRows.push(row);
        } else if (element === 'mergeCell' && new Set(range.match(/\d+/g)).size > 1) sheet.mergedDown ??= range;
      },
      text: (run) => text.add(run),
      close(element) {
        text.close(element);
        if (element === 'c') closeCell();
        if (element === 'row' && cells.length) sheet.rows.push(padded(row, cells, width));
      },
    });
    area += (sheet.rows.at(-1)?.row ?? 0) * width;
    return { ...sheet, rows: sheet.rows.map((source) => padded(source.row, source.cells, width)) };
  });
}

function padded(row: number, cells: string[], width: number): Row<string> {
  return new Row(
    row,
    Array.from({ length: width }, (_, column) => cells[column] ?? ''),
  );
}
