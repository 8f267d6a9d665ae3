// read-excel-file unpacks without a limit, and reads some cells as empty that are not. So it gets a checked copy.
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { UNCALCULATED } from './cell-text.js';

const MOST_PACKED = 32 * MIB;
const MOST_UNPACKED = 128 * MIB;
const MOST_CELLS = 10_000_000;

/** What a spreadsheet shows of a sheet and its values do not. */
export interface SheetLook {
  hidden: boolean;
  hiddenRows: number[];
  /** The first range that is merged over several rows. */
  mergedDown: string | undefined;
}

function tooLarge(what: string): never {
  fail('too-large', `The workbook ${what}. Save the sheet as CSV UTF-8, or split it.`);
}

/** Latin-1 keeps every byte, and the markup is ASCII. */
async function unpack(bytes: Uint8Array): Promise<Map<string, string>> {
  const { unzipSync } = await import('fflate');
  if (bytes.length > MOST_PACKED) tooLarge(`is larger than ${MOST_PACKED / MIB} MiB`);
  let total = 0;
  const files = unzipSync(bytes, {
    // fflate keeps no more of a part than the size that it declares.
    filter({ name, size, originalSize }) {
      if (!/^xl\/.*\.(xml|rels)$/.test(name)) return false;
      total += Math.max(size, originalSize);
      return total <= MOST_UNPACKED || tooLarge(`unpacks to more than ${MOST_UNPACKED / MIB} MiB`);
    },
  });
  return new Map(Object.entries(files).map(([name, data]) => [name, Buffer.from(data).toString('latin1')]));
}

function tagsOf(xml: string, name: string): IterableIterator<RegExpMatchArray> {
  return xml.matchAll(new RegExp(`<(?:\\w+:)?${name}\\s(?:[^<>"]|"[^<"]*")*>`, 'g'));
}

const patterns = new Map<string, RegExp>();

function attributeOf(tag: string, name: string): string {
  const pattern = patterns.get(name) ?? new RegExp(`[\\s:]${name}\\s*=\\s*["']([^"']*)`);
  patterns.set(name, pattern);
  return pattern.exec(tag)?.[1] ?? '';
}

/** The reader fills the whole rectangle up to the last value. */
function areaOf(sheet: string): number {
  let rows = 0;
  let columns = 1;
  for (const [tag] of tagsOf(sheet, '(?:c|row)')) {
    const [, letters = '', digits = '0'] = /^(\D*)(.*)$/.exec(attributeOf(tag, 'r')) ?? [];
    rows = Math.max(rows, Number(digits));
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    if (!tag.endsWith('/>')) columns = Math.max(columns, column);
  }
  return rows * columns;
}

/** Errors such as #N/A would be read as empty, and ISO dates in this machine's zone. Both become text. */
function keepingEveryCell(sheet: string): string {
  return sheet
    .replace(/(<(?:\w+:)?c\s[^<>]*?\bt=["'])[ed](?=["'])/g, '$1str')
    .replace(/(<c\s[^<>]*>)<f\b[^<>]*>(?:[^<]*<\/f>)?(?:<v ?\/>|<v><\/v>)?<\/c>/g, (cell, tag: string) =>
      // A formula whose result is empty text has this type.
      attributeOf(tag, 't') === 'str' ? cell : `<c r="${attributeOf(tag, 'r')}" t="str"><v>${UNCALCULATED}</v></c>`,
    );
}

/** A cell that holds 7 in the format 000 is 007 to all who see it, and in a CSV of the sheet. */
function withLeadingZeros(sheet: string, styles: string): string {
  const codes = new Map(
    Array.from(tagsOf(styles, 'numFmt'), ([tag]) => [attributeOf(tag, 'numFmtId'), attributeOf(tag, 'formatCode')]),
  );
  const cellStyles = styles.slice(styles.search(/<(\w+:)?cellXfs/));
  const widths = Array.from(
    tagsOf(cellStyles, 'xf'),
    ([tag]) => /^0{2,30}$/.exec(codes.get(attributeOf(tag, 'numFmtId')) ?? '')?.[0].length,
  );
  if (!widths.some(Boolean)) return sheet;
  return sheet.replace(/(<c\s[^<>]*>)<v>(\d{1,15})<\/v>/g, (cell, tag: string, digits: string) => {
    const width = widths[Number(attributeOf(tag, 's'))];
    if (!width || !['', 'n'].includes(attributeOf(tag, 't'))) return cell;
    return `<c r="${attributeOf(tag, 'r')}" t="str"><v>${digits.padStart(width, '0')}</v>`;
  });
}

function lookOf(sheetTag: string, sheet: string): SheetLook {
  const hiddenRows: number[] = [];
  for (const [tag] of tagsOf(sheet, 'row'))
    if (/^(1|true)$/.test(attributeOf(tag, 'hidden'))) hiddenRows.push(Number(attributeOf(tag, 'r')));
  const merged = Array.from(tagsOf(sheet, 'mergeCell'), ([tag]) => attributeOf(tag, 'ref'));
  return {
    hidden: /hidden/i.test(attributeOf(sheetTag, 'state')),
    hiddenRows,
    mergedDown: merged.find((range) => new Set(range.match(/\d+/g)).size > 1),
  };
}

/** The workbook to hand to the reader, and the look of its sheets in their order. Throws if it is damaged. */
export async function checkedWorkbook(bytes: Uint8Array): Promise<{ archive: Buffer; looks: SheetLook[] }> {
  const { zipSync } = await import('fflate');
  const parts = await unpack(bytes);
  const book = parts.get('xl/workbook.xml');
  if (!book) throw new Error('it is another kind of archive');
  // LibreOffice writes "true", and the reader knows only "1". Dates would be four years early.
  parts.set('xl/workbook.xml', book.replace(/date1904=["']true["']/, 'date1904="1"'));
  const relations = Array.from(tagsOf(parts.get('xl/_rels/workbook.xml.rels') ?? '', 'Relationship'), ([tag]) => tag);

  let cells = 0;
  const looks = Array.from(tagsOf(book, 'sheet'), ([tag]) => {
    const relation = relations.find((other) => attributeOf(other, 'Id') === attributeOf(tag, 'id')) ?? '';
    const name = `xl/${attributeOf(relation, 'Target').replace(/^\/xl\//, '')}`;
    const sheet = parts.get(name) ?? '';
    if (!/sheet>\s*$/.test(sheet.slice(-200))) throw new Error('a sheet is missing or cut short');
    cells += areaOf(sheet);
    if (!(cells <= MOST_CELLS)) tooLarge(`spans more than ${MOST_CELLS.toLocaleString('en')} cells`);
    parts.set(name, withLeadingZeros(keepingEveryCell(sheet), parts.get('xl/styles.xml') ?? ''));
    return lookOf(tag, sheet);
  });
  const files = Object.fromEntries([...parts].map(([name, xml]) => [name, Buffer.from(xml, 'latin1')]));
  const { buffer, byteOffset, length } = zipSync(files, { level: 0 });
  return { archive: Buffer.from(buffer, byteOffset, length), looks };
}
