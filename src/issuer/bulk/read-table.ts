// A file in any of the formats -> a table. The readers of workbooks and XML load only for such a file.
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { decodeInput } from '../files/decode.js';
import type { DecodeOptions } from '../files/decode.js';
import { readWhole } from '../files/disk.js';
import { isKnownHeading } from './columns.js';
import { checkShortRows, readCsv } from './csv.js';
import type { GridOptions } from './grid.js';
import { readJsonLines } from './json-lines.js';
import { isShopHeading } from './shops/headings.js';
import type { Table } from './table.js';

export interface TableOptions extends DecodeOptions {
  /** A workbook's sheet, by name or by its place from 1. Needed when several have orders. */
  sheet?: string | number | undefined;
}

/** `named` holds the headings that the caller's options name. */
export async function readTable(path: string, named: string[], options: TableOptions): Promise<Table> {
  const bytes = readWhole(path, 256 * MIB);
  const grid: GridOptions = {
    onWarning: options.onWarning,
    isKnown: (name) => isKnownHeading(name, named),
    isLikely: isShopHeading,
    noHeader:
      'No header row was found. Name the columns as terms (number, expiry, licensee...), or pass --map "Heading=term".',
    skipTotal: true,
  };
  const magic = String.fromCharCode(...bytes.subarray(0, 4));
  if (magic === 'PK\x03\x04') return (await import('./workbook.js')).readWorkbook(bytes, options.sheet, grid);
  if (magic === '\xD0\xCF\x11\xE0') {
    fail('invalid-table', 'This is an .xls workbook, or one with a password. Save the sheet as CSV UTF-8 or .xlsx.');
  }
  if (options.sheet !== undefined) fail('invalid-option', 'This is not an .xlsx workbook. Leave out --sheet.');

  const text = decodeInput(bytes, options);
  if (/^\s*(\{\s*["}]|\[\s*\{)/.test(text) || /\.(jsonl?|ndjson)$/i.test(path)) return readJsonLines(text, options);
  // Some shops give a web page the name of a workbook.
  if (/^\s*(<\?.*\?>\s*)?<(!doctype html|html[\s>])/i.test(text) || (/\.xls$/i.test(path) && /^\s*<\w/.test(text)))
    fail('invalid-table', 'This is a web page. Open it in a spreadsheet, and save it as CSV UTF-8 or .xlsx.');
  if (/^\s*<[?!\p{L}_]/u.test(text) && (/>\s*$/.test(text.slice(-1000)) || /\.xml$/i.test(path))) {
    return (await import('./xml-orders.js')).readXmlOrders(text, named, options);
  }
  return checkShortRows(readCsv(text, grid), options);
}
