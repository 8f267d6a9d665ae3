import { existsSync, readdirSync, rmSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { issueBulk, openLedger } from '../../src/issuer/index.ts';
import { workspace } from '../support/cli.js';
import { toWindows1252 } from '../support/damage.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
let space, warnings;

beforeEach(() => {
  space = workspace();
  warnings = [];
});

const run = (contents, options) =>
  issueBulk({
    from: space.write('orders.csv', contents),
    out: space.path('out'),
    signer: acme.signer,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
const written = async () =>
  Promise.all(
    readdirSync(space.path('out'))
      .sort()
      .map(async (name) => (await acme.verify(space.bytes(`out/${name}`))).license),
  );
async function issued(contents, options) {
  await run(contents, options);
  return written();
}

const table = (delimiter) =>
  [
    ['Number', 'Expiry', 'Licensee', 'Grace Days', 'feature:projects', 'field:address'],
    ['007', '2999-12-31', 'Škoda €', '7', '25', '"a, b;\n""c"""'],
  ]
    .map((cells) => `${cells.join(delimiter)}\n`)
    .join('');
const CSV = table(',');

test.each([
  ['plain CSV', CSV],
  ['a BOM and CRLF', `\uFEFF${CSV.replaceAll('\n', '\r\n')}`],
  ['UTF-16 TSV', Buffer.from(`\uFEFF${table('\t')}`, 'utf16le')],
  ['Windows-1252 with semicolons', toWindows1252(table(';'))],
  ['a sep= line', `sep=|\n${table('|')}`],
  ['a title and empty rows', `Orders, December\nProduct,Atlas\n,,,\n${CSV}\n,,,,,\n`],
  ['stray spaces', table(' , ')],
  ['a trailing delimiter', CSV.replace(/\n$/, ',\n')],
  ['="007"', CSV.replace('007', '="007"')],
  ['a local date', CSV.replace('2999-12-31', '31.12.2999')],
  [
    'JSON Lines',
    `\n${JSON.stringify({ number: '007', expiry: '2999-12-31', licensee: 'Škoda €', grace_days: 7, email: null, features: { projects: 25, x: false }, fields: { address: 'a, b;\n"c"' } })}\n`,
  ],
])('reads %s', async (_, contents) => {
  const [license, ...others] = await issued(contents);
  expect(license).toMatchObject({ number: '007', expiry: '2999-12-31', licensee: 'Škoda €', graceDays: 7 });
  expect([license.features, license.fields, others]).toEqual([{ projects: '25' }, { address: 'a, b;\n"c"' }, []]);
});

test('JSON numbers keep their digits', async () => {
  const [license] = await issued(
    '{"number": 12345678901234567890, "days": 1, "maxVersion": 3.10, "features": {"a": true, "b": ""}}',
  );
  expect(license).toMatchObject({ number: '12345678901234567890', maxVersion: '3.10', features: { a: '', b: '' } });
});

test('--map, defaults and ignored columns', async () => {
  const licenses = await issued('Order,Customer,expiry,Price,feature:a\n1,A,,9,\n2,B,never,9,no\n', {
    map: { order: 'number', Customer: 'licensee' },
    defaults: { start: '2999-01-01', days: 1, product: 'Atlas', features: { a: true } },
  });
  expect(
    licenses.map(({ number, licensee, expiry, product, features }) => [number, licensee, expiry, product, features.a]),
  ).toEqual([
    ['1', 'A', '2999-01-02', 'Atlas', ''],
    ['2', 'B', 'never', 'Atlas', undefined],
  ]);
  expect(warnings.join()).toContain('Ignored columns: Price.');
});

describe('day and month', () => {
  const dates = (...cells) => `number,expiry\n${cells.map((cell, index) => `${index},${cell}\n`).join('')}`;

  test.each([
    [['03/04/2999', '25/12/2999'], undefined, '2999-04-03'],
    [['03/04/2999', '12/25/2999'], undefined, '2999-03-04'],
    [['03/04/2999'], 'mdy', '2999-03-04'],
    [['03/04/99'], 'dmy', '2099-04-03'],
  ])('%j with order %s starts with %s', async (cells, dateOrder, expiry) => {
    expect((await issued(dates(...cells), { dateOrder }))[0].expiry).toBe(expiry);
  });

  test.each([
    [['03/04/2999'], undefined, /row 2: .*3 April or 4 March.*--date-order/],
    [['03/04/2999', '25.12.2999'], undefined, /row 2: .*--date-order/],
    [['03/04/2999', '25/12/2999', '12/25/2999'], undefined, /row 2: .*row 3 has the day first and row 4 the month/],
    [['03/04/2999', '25/12/2999'], 'mdy', /row 3: .*not in the order mdy/],
    [['30/12/31'], undefined, /two-digit year/],
    [['47848'], undefined, /day count/],
  ])('%j with order %s is refused', async (cells, dateOrder, message) => {
    await expect(run(dates(...cells), { dateOrder })).rejects.toThrow(message);
  });
});

test('every fault is reported with its row, and nothing is signed', async () => {
  const rows = [
    'number,expiry,licensee',
    '1,never,"two\nlines"',
    '1.98E+11,2030-02-30,a',
    '',
    '1,never,b',
    '3,,c',
    '4,never,Acme, Inc',
    '5,never,#REF!',
    'Total,,',
    'note',
  ];
  const error = await run(rows.join('\n')).catch((thrown) => thrown);
  expect(error.faults.map(({ row, message }) => `${row} ${message}`)).toEqual(
    [
      /^3 .*1\.98E\+11.*Excel/,
      /^3 .*2030-02-30/,
      /^5 .*also on row 2/,
      /^6 .*no expiry/,
      /^7 .*4 cells/,
      /^8 .*#REF!/,
      /^9 .*total/,
      /^10 .*1 cell/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(existsSync(space.path('out'))).toBe(false);
});

test.each([
  ['a mistyped column', 'number,expirey\n1,2030-01-01\n', /"expirey" looks like expiry/],
  ['two columns for one term', 'email,E-mail\na,b\n', /both give email/],
  ['no header', 'a,b\n1,2\n', /No header row/],
  ['no rows', 'number,expiry\n', /no rows/],
  ['an open quote', 'number,licensee\n1,"a\n2,b\n', /row 2: a quote/],
  ['a quote closed rows later', 'number,licensee\n1,"a\n2,"b"\n', /row 2: a quote/],
  ['a workbook', 'PK\x03\x04', /Save the sheet as CSV/],
  ['a repeated JSON key', '{"number":"1","seats":1,"seats":2}', /"seats" is given twice/],
])('%s is refused', async (_, contents, message) => {
  await expect(run(contents, { defaults: { days: 1 } })).rejects.toThrow(message);
});

test('file names stay inside the folder and never collide', async () => {
  const numbers = [
    '../x',
    '..',
    '/etc/x',
    'a\\b',
    'a/b',
    'a_b',
    'abc',
    'ABC',
    'con',
    '-rf',
    'é',
    'é'.normalize('NFD'),
    'x'.repeat(300),
    'x'.repeat(301),
  ];
  const licenses = await issued(`number\n${numbers.join('\n')}`, { defaults: { days: 1 } });
  expect(licenses.map(({ number }) => number).sort()).toEqual(numbers.toSorted());
  const names = readdirSync(space.path('out'));
  expect(new Set(names.map((name) => name.normalize('NFC').toLowerCase())).size).toBe(numbers.length);
  expect(names).toContain('abc.xml');
  expect(readdirSync(space.folder).sort()).toEqual(['orders.csv', 'out']);
});

test.each([true, false])('a rerun finishes rows without a number (ledger: %s)', async (withLedger) => {
  const options = { ledger: withLedger ? await openLedger(space.ledger) : undefined, defaults: { days: 5 } };
  const before = await issued('licensee\nA\nA\nB\n', options);
  rmSync(space.path('out', `${before[0].number}.xml`));
  space.write(`out/${before[1].number}.xml`, '');
  expect(await run('licensee\nA\nA\nB\nC\n', options)).toMatchObject({ rows: 4, existing: withLedger ? 3 : 1 });
  const after = (await written()).map(({ number }) => number);
  expect(after).toHaveLength(4);
  expect(after).toEqual(expect.arrayContaining(before.map(({ number }) => number)));
});

test('a file with other contents needs force, and a dry run writes nothing', async () => {
  space.write('out/007.xml', 'mine');
  await expect(run(CSV)).rejects.toThrow(/row 2: .*--force/);
  expect(await run(CSV, { force: true, dryRun: true, signer: undefined })).toMatchObject({ issued: 1 });
  expect(space.read('out/007.xml')).toBe('mine');
  expect(await issued(CSV, { force: true })).toMatchObject([{ number: '007' }]);
});

describe('what would be misread in silence', () => {
  test.each([
    ['two stray quotes', 'number,expiry,licensee\n1,never,"Acme\n2,never,Bob\n3,never,Monitor 27"\n', /row 2: a quote/],
    ['two tables', 'number,expiry\n1,never\n\nnumber,expiry,seats\n3,never,2\n', /rows 1 and 4 are both headers/],
    ['a header repeated in another case', 'licensee,email\nA,a@x\nLICENSEE,Email\n', /row 3: the header/],
    ['a total between rows', 'licensee,seats\nA,2\nGesamt,2\nB,1\n', /row 3: .*total/],
    ['a total with a date', 'licensee,expiry\nA,2030-01-01\nTotal,2030-01-01\n', /row 3: .*total/],
    ['commas between valued features', 'number,features\n1,"export,max=5"\n', /row 2: .*semicolons/],
    [
      'columns in opposite date orders',
      'number,start,expiry\n1,25/01/2030,12/25/2030\n2,03/04/2030,05/06/2030\n',
      /row 3: start .*unclear/,
    ],
    ['false for the features', '{"number":1,"features":false}', /row 1: features must be text/],
    ['false for a machine', '{"number":1,"machine":false}', /row 1: machine must be text/],
    ['an empty object for seats', '{"number":1,"seats":{}}', /row 1: seats must be text/],
    ['a structure for a feature', '{"number":1,"features":{"a":[{"on":false}]}}', /row 1: feature:a must be text/],
  ])('%s is refused', async (_, contents, message) => {
    await expect(run(contents, { defaults: { days: 30 } })).rejects.toThrow(message);
  });

  test('an address on two lines, and a customer called Total, are issued', async () => {
    const licenses = await issued('licensee,email,number\n"A\nStreet",a@x,1\nTotal,b@x,2\n', { defaults: { days: 1 } });
    expect(licenses.map(({ licensee }) => licensee)).toEqual(['A\nStreet', 'Total']);
  });

  test.each(['N', 'FALSCH', 'off', '-', 'nein'])('%s grants no feature', async (word) => {
    const [license] = await issued(`expiry,feature:a,features\nnever,${word},b=${word}; c = 5\n`);
    expect({ ...license.features }).toEqual({ c: '5' });
  });

  test.each([
    ['expiry,feature:projects\nnever,0\n', /"projects" has the value "0"/],
    ['expiry,features\nnever,"projects=25, export"\n', /Separate features with semicolons/],
    ['expiry,features\nnever,none\n', /taken as no features/],
    ['expiry,email,field:address\nnever,a@x,"1 Main St\nSpringfield,IL,62701"\n', /spans lines/],
    ['expiry,users\nnever,"ann, bob"\n', /Separate users with semicolons/],
    ['number,expiry\n1,25/12/2030\n2,03/04/2030\n', /expiry is read with the day first, as row 2/],
    ['number,expiry\n1,12/31/2030 0:00\n', /expiry at 00:00/],
  ])('%j draws a warning', async (contents, warning) => {
    await run(contents);
    expect(warnings).toContainEqual(expect.stringMatching(warning));
  });

  test('an edited export without numbers warns of duplicates before anything is signed', async () => {
    const ledger = await openLedger(space.ledger);
    const orders = (status) => `licensee,email,expiry,Status\nA,a@x,never,${status}\n`;
    await run(orders('processing'), { ledger });
    expect(warnings.join()).not.toMatch(/duplicate/);
    await run(orders('paid'), { ledger, dryRun: true });
    ledger.close();
    expect(warnings.join()).toMatch(/row 2 will give a further license.*duplicate/);
  });
});

test('a JSON array is read like JSON Lines, with its digits kept', async () => {
  const licenses = await issued('[\n  { "number": 1, "expiry": "never", "maxVersion": 3.10 }\n]\n');
  expect(licenses).toMatchObject([{ number: '1', maxVersion: '3.10' }]);
  await expect(run('[{ "number": 1 }')).rejects.toThrow('This is not JSON');
});

test('a quote that is never closed is reported by its row', async () => {
  await expect(run('number,expiry\n\n1,never\n2,"never\n')).rejects.toThrow('row 4: a quote');
});

test('a listed feature keeps its name, even one that reads as no', async () => {
  const [license] = await issued('expiry,features\nnever,x;N\n');
  expect(Object.keys(license.features)).toEqual(['x', 'N']);
});

test('orders that differ only in an ignored list are different orders', async () => {
  for (const order of [1, 2]) await run(`{"expiry":"never","items":[{"order":${order}}]}`);
  expect(await written()).toHaveLength(2);
});
