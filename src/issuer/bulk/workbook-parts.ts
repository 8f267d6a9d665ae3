// An .xlsx archive -> its sheets, and the texts and number formats that their cells refer to (ECMA-376, part 1, 18).
import { unzipSync } from 'fflate';
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { localName, walkXml } from './xml-events.js';
import type { Attributes, XmlHandlers } from './xml-events.js';

const MOST_PACKED = 32 * MIB;
export const MOST_UNPACKED = 128 * MIB;

export interface Workbook {
  sheets: { name: string; hidden: boolean; walk: (handlers: XmlHandlers) => void }[];
  sharedTexts: string[];
  /** The format of each cell style, such as `000` or `yyyy-mm-dd`. */
  formats: string[];
  countsFrom1904: boolean;
}

export function tooLarge(what: string): never {
  fail('too-large', `The workbook ${what}. Save the sheet as CSV UTF-8, or split it.`);
}

export function isSet(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

function unpack(bytes: Uint8Array): Record<string, Uint8Array | undefined> {
  if (bytes.length > MOST_PACKED) tooLarge(`is larger than ${MOST_PACKED / MIB} MiB`);
  let total = 0;
  return unzipSync(bytes, {
    // fflate keeps no more of a part than the size that it declares.
    filter({ name, size, originalSize }) {
      if (!/^xl\/.*\.(xml|rels)$/.test(name)) return false;
      total += Math.max(size, originalSize);
      return total <= MOST_UNPACKED || tooLarge(`unpacks to more than ${MOST_UNPACKED / MIB} MiB`);
    },
  });
}

function* textIn(part: Uint8Array): Generator<string> {
  const decoder = new TextDecoder();
  for (let at = 0; at < part.length; at += MIB) yield decoder.decode(part.subarray(at, at + MIB), { stream: true });
}

/** Gathers the text of a cell or a shared text from its runs, without a formula or a reading aid. */
export class CellText {
  private gathered = '';
  private isValue = false;
  private isAid = false;

  open(name: string): void {
    if (name === 'rPh') this.isAid = true;
    this.isValue = (name === 't' || name === 'v') && !this.isAid;
  }

  add(text: string): void {
    if (this.isValue) this.gathered += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isAid = false;
    this.isValue = false;
  }

  take(): string {
    const text = this.gathered.replace(/_x([\dA-F]{4})_/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    this.gathered = '';
    return text.replace(/\r\n?/g, '\n').trim();
  }
}

function readSharedTexts(part: Uint8Array): string[] {
  const texts: string[] = [];
  const text = new CellText();
  walkXml(textIn(part), {
    open: (name) => text.open(name),
    text: (run) => text.add(run),
    close: (name) => (name === 'si' ? texts.push(text.take()) : text.close(name)),
  });
  return texts;
}

/** The built-in formats have no code in the file. These are dates and times, in one language or another. */
const BUILT_IN_DATE = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01])$/;

function readFormats(part: Uint8Array): string[] {
  const codes = new Map<string, string>();
  const formats: string[] = [];
  let ofCells = false;
  walkXml(textIn(part), {
    open(name, { numFmtId = '', formatCode = '' }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      if (name === 'cellXfs' || name === 'cellStyleXfs') ofCells = name === 'cellXfs';
      if (name === 'xf' && ofCells) formats.push(codes.get(numFmtId) ?? (BUILT_IN_DATE.test(numFmtId) ? 'y-m-d' : ''));
    },
  });
  return formats;
}

function elementsIn(part: Uint8Array, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  walkXml(textIn(part), { open: (name, attributes) => name === wanted && found.push(attributes) });
  return found;
}

/** Throws if the workbook is damaged. */
export function openWorkbook(bytes: Uint8Array): Workbook {
  const parts = unpack(bytes);
  const book = parts['xl/workbook.xml'];
  const links = parts['xl/_rels/workbook.xml.rels'];
  if (!book || !links) throw new Error('it is another kind of archive');
  const relations = elementsIn(links, 'Relationship');
  const partAt = (target: string = ''): Uint8Array | undefined => parts[`xl/${target.replace(/^\/xl\//, '')}`];
  const partOfType = (type: string): Uint8Array | undefined =>
    partAt(relations.find(({ Type }) => Type?.endsWith(`/${type}`))?.Target ?? `${type}.xml`);

  const sheets = elementsIn(book, 'sheet').map((sheet) => {
    const id = Object.entries(sheet).find(([name]) => localName(name) === 'id')?.[1];
    const part = partAt(relations.find(({ Id }) => Id === id)?.Target);
    if (!part) throw new Error('a sheet is missing');
    const walk = (handlers: XmlHandlers): void => walkXml(textIn(part), handlers);
    return { name: sheet.name ?? '', hidden: /hidden/i.test(sheet.state ?? ''), walk };
  });
  const texts = partOfType('sharedStrings');
  const styles = partOfType('styles');
  return {
    sheets,
    sharedTexts: texts ? readSharedTexts(texts) : [],
    formats: styles ? readFormats(styles) : [],
    countsFrom1904: elementsIn(book, 'workbookPr').some(({ date1904 }) => isSet(date1904)),
  };
}
