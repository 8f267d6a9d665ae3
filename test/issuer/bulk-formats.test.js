import { randomBytes } from 'node:crypto';
import { strToU8, zipSync } from 'fflate';
import { beforeEach, describe, expect, test } from 'vitest';
import { desk } from '../support/orders.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
let shop;

beforeEach(async () => {
  shop = await desk(acme);
});

describe('workbooks', () => {
  const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/>
    <numFmt numFmtId="165" formatCode="[$-407]dd\\.mm\\.yyyy"/><numFmt numFmtId="166" formatCode="[Red]0&quot; seats&quot;"/>
    </numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
    <cellXfs>${[0, 14, 164, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;
  const SHARED = `<sst><si><t/></si><si><r><t>Pro_x0020_</t></r> <r><t>東京</t></r><rPh><t>トウキョウ</t></rPh></si></sst>`;
  const stored = (value, attributes = '') => ({ xml: ` ${attributes}><v>${value}</v>` });
  const date = (serial) => stored(serial, 's="1"');

  function sheetXml(rows) {
    const cellXml = (cell, column, row) =>
      `<c r="${'ABCDEF'[column]}${row}"${cell.xml ?? ` t="inlineStr"><is><t>${cell}</t></is>`}</c>`;
    const rowXml = (cells, index) =>
      `<row r="${index + 1}">${cells.map((cell, column) => cellXml(cell, column, index + 1)).join('')}</row>`;
    return `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`;
  }

  /** `edit` changes the text of every part. */
  function workbook(sheets, edit = (xml) => xml) {
    const each = (write) => Object.keys(sheets).map(write).join('');
    const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet';
    const parts = {
      'xl/workbook.xml': `<workbook><workbookPr/><sheets>${each((name) => `<sheet name="${name}" r:id="${name}"/>`)}</sheets></workbook>`,
      'xl/_rels/workbook.xml.rels': `<Relationships>${each((name) => `<Relationship Id="${name}" Type="${type}" Target="${name}.xml"/>`)}</Relationships>`,
      'xl/styles.xml': STYLES,
    };
    parts['xl/sharedStrings.xml'] = SHARED;
    for (const [name, rows] of Object.entries(sheets)) parts[`xl/${name}.xml`] = sheetXml(rows);
    return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(edit(xml))])));
  }
  const oneCell = (heading, cell, edit) =>
    workbook(
      {
        A: [
          ['licensee', heading],
          ['Zoë', cell],
        ],
      },
      edit,
    );

  test.each([
    ['expiry', date(47848), '2030-12-31'],
    ['expiry', date('47848.749999999993'), '2030-12-31T18:00:00Z'],
    ['expiry', stored('2030-12-31T18:00:00', 't="d"'), '2030-12-31T18:00:00Z'],
    ['number', stored('1.23456789012345E+14'), '123456789012345'],
    ['number', '12345678901234567890', '12345678901234567890'],
    ['number', stored(7, 's="2"'), '007'],
    ['expiry', stored(47848, 's="3"'), '2030-12-31'],
    ['seats', stored(5, 's="4"'), '5'],
    ['edition', stored(1, 't="s"'), 'Pro 東京'],
    ['edition', { xml: ' t="str"><f>""</f><v></v>' }, '-'],
    ['seats', { xml: '><f>1+2</f><v>3</v>' }, '3'],
  ])('%s %j is %s', async (term, cell, value) => {
    await shop.issue(oneCell(term, cell));
    expect(await shop.written('licensee', term)).toEqual([`Zoë ${value}`]);
  });

  test.each(['1', 'true'])('dates count from 1904 where date1904 is %s', async (flag) => {
    await shop.issue(oneCell('expiry', date(46386), (xml) => xml.replace('Pr/>', `Pr date1904="${flag}"/>`)));
    expect(await shop.written('expiry')).toEqual(['2030-12-31']);
  });

  test.each([
    ['number', stored('1234567890123450000'), /rounded/],
    ['expiry', stored('#N/A', 't="e"'), /row 2: expiry "#N\/A"/],
    ['expiry', { xml: '><f>TODAY()</f><v></v>' }, /formula without its result/],
    ['expiry', stored(47848), /day count/],
    ['edition', stored(2, 't="s"'), /a cell on row 2 is damaged/],
    ['maxVersion', stored(3.1), /3\.10 is 3\.1/],
  ])('%s %j is refused', async (term, cell, message) => {
    await expect(shop.issue(oneCell(term, cell))).rejects.toThrow(message);
  });

  test('the sheet with orders is found under its title, and two need choosing', async () => {
    const sheets = { Notes: [['Hello']], May: [['Orders of May'], [], ['number'], ['1'], ['Total']] };
    await shop.issue(workbook(sheets));
    expect(shop.said()).toMatch(/Read the sheet "May"[^]*row 1, above the header/);
    const both = workbook({ ...sheets, June: [['number'], ['2']] });
    await expect(shop.issue(both)).rejects.toThrow('--sheet one of: "May", "June"');
    await expect(shop.issue(both, { sheet: 'July' })).rejects.toThrow('no sheet "July"');
    for (const sheet of ['june', '3', 3]) await shop.issue(both, { sheet });
    expect(await shop.written('number')).toEqual(['1', '2']);
  });

  test.each([
    ['<row r="2"', '<row r="2" hidden="1"', /hides row 2/],
    ['</sheetData>', '</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>', /Merged cells, such as B2:B3/],
  ])('%s as %s draws a warning', async (from, to, warning) => {
    await shop.issue(oneCell('number', '1', (xml) => xml.replace(from, to)));
    expect(shop.said()).toMatch(warning);
  });

  test('rows and cells without a reference follow one another', async () => {
    await shop.issue(oneCell('number', '1', (xml) => xml.replace(/ r="\w+"/g, '')));
    expect(await shop.written('licensee', 'number')).toEqual(['Zoë 1']);
  });

  test('a sheet that is only a chart is passed over', async () => {
    const asChart = (xml) => xml.replace('worksheet" Target="Chart', 'chartsheet" Target="Chart');
    await shop.issue(workbook({ Chart: [], Orders: [['number'], ['1']] }, asChart));
    expect(await shop.written('number')).toEqual(['1']);
  });

  test('sizes are limited', async () => {
    const farCell = oneCell('number', '1', (xml) => xml.replace('r="B2"', 'r="XFD1048576"'));
    await expect(shop.issue(farCell)).rejects.toThrow('spans more than 10,000,000 cells');
    const declaring = (size) => {
      // Noise does not pack, so the size is one that this much data could have.
      const noise = randomBytes(200_000).toString('hex');
      const bytes = Buffer.from(oneCell('field:noise', noise));
      bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
      return bytes;
    };
    await expect(shop.issue(declaring(129 * 2 ** 20))).rejects.toThrow('unpacks to more than 128 MiB');
    await expect(shop.issue(declaring(100))).rejects.toThrow('cannot be read as an .xlsx workbook');
  });
});

describe('XML', () => {
  test.each([
    '<orders><order><number>007</number><licensee>A &amp; Zo&#235;</licensee></order></orders>',
    '<export><at zone="UTC"/><data><row number="007" licensee="A &amp; Zo&#xEB;"/></data></export>',
    '<s:order xmlns:s="urn:s"><s:number> 007 </s:number><licensee>A <![CDATA[&]]> Z<!-- x -->oë</licensee></s:order>',
    '<list><thing><number>007</number><licensee>A &amp; Zoë</licensee><part a="1"/><part a="2"/></thing></list>',
    '<order><number>007</number><licensee>A &amp; Zoë</licensee><note>a\vb</note></order>',
    '<list><thing number="007" licensee="A &amp; Zoë"/><thing number="008" status="failed"/></list>',
  ])('reads %s', async (xml) => {
    await shop.issue(xml);
    expect(await shop.written('number', 'licensee')).toEqual(['007 A & Zoë']);
  });

  const ITEMS = `<orders><order id="1"><buyer><name>Ann</name></buyer><meta name="Seats">3</meta><meta name="X">y</meta>
    <items><item id="8"><sku>A</sku></item><item id="9"><sku>B</sku></item></items></order></orders>`;

  test.each([
    [{ '@id': 'number', name: 'licensee', 'order/meta[Seats]': 'seats' }, ['1 Ann 3']],
    [{ '{@id}-{sku}': 'number', '/orders/order/buyer/name': 'licensee' }, ['1-A Ann -', '1-B Ann -']],
  ])('%j gives %j', async (map, licenses) => {
    await shop.issue(ITEMS, { map });
    expect(await shop.written('number', 'licensee', 'seats')).toEqual(licenses);
  });

  test.each([
    ['<!DOCTYPE a [<!ENTITY n "1">]><order><number>&n;</number></order>', /DOCTYPE/],
    ['<orders><order><number>1</number></order>', /cannot be read/],
    ['<order><licensee>A&nbsp;B</licensee></order>', /entity/],
    ['<order><seats>1</seats><seats>2</seats></order>', /not 2 values/],
    ['<orders/>', /no rows/],
  ])('%s is refused', async (xml, message) => {
    await expect(shop.issue(xml)).rejects.toThrow(message);
  });

  test('its size is limited', async () => {
    await expect(shop.issue(`<a>${' '.repeat(2 ** 25)}</a>`)).rejects.toThrow('larger than 32 MiB');
    await expect(shop.issue(`${'<a>'.repeat(101)}${'</a>'.repeat(101)}`)).rejects.toThrow('over 100 levels deep');
  });
});

describe("an API's pages", () => {
  const page = (numbers, around) => JSON.stringify({ ...around, data: numbers.map((number) => ({ number })) }, null, 1);

  test.each(['', '\n'])('follow one another after %j, and numbers keep their digits', async (gap) => {
    const pages = [page([1, '}{'], { links: { next: '/2' } }), page([2], { links: { next: null } })];
    await shop.issue(pages.join(gap).replace(': 2', ': 12345678901234567890'));
    expect((await shop.written('number')).sort()).toEqual(['1', '12345678901234567890', '}{']);
    expect(shop.said()).toBe('');
  });

  test.each([
    [page([1], { meta: { page: { total: 3 } } }), "1 of its list's 3 rows"],
    [page([1], { links: { next: null, meta: { pages: 2, count: 2 } } }), "1 of its list's 2 rows"],
    [page([1], { links: { next: '/2' } }), 'only a part'],
    ['{"items":[{"number":1}],"pagination":{"total_count":2}}', "1 of its list's 2 rows"],
  ])('missing ones are told of: %j', async (json, warning) => {
    await shop.issue(json);
    expect(shop.said()).toContain(warning);
  });

  test('text before them is named as the cause, and not the columns', async () => {
    const from = shop.space.write('keys.json', `// keys\n${page([1])}`);
    await expect(shop.issue('', { from, map: { id: 'number' } })).rejects.toThrow(
      'row 1: this is not an order in JSON',
    );
  });

  test('an order with items of its own is one row', async () => {
    await shop.issue('{"items":[{"number":8},{"number":9}],"number":1}');
    expect(await shop.written('number')).toEqual(['1']);
  });

  test.each(['{"data":[{"key":SECRET}]}', '{"key":SECRET}', '[{"key":SECRET}]'])('%s is not quoted', async (json) => {
    const { message } = await shop.issue(json).catch((error) => error);
    expect(message).toMatch(/not.* JSON/);
    expect(message).not.toContain('SECRET');
  });
});
