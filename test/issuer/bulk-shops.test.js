import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { amountOf } from '../../src/issuer/bulk/shops/amounts.ts';
import { desk, shopExport } from '../support/orders.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
let shop;

beforeEach(async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-12-20T12:00:00Z') });
  shop = await desk(acme);
});
afterEach(() => vi.useRealTimers());

const PADDLE = { map: { subscription_id: 'number', billing_period_ends_at: 'expiry' }, defaults: {} };

test.each([
  ['stripe.csv', {}, ['email'], ['ann@example.com'], /row 3: Status is "Refunded"[^]*row 4: Status is "Failed"/],
  ['gumroad.csv', {}, ['email'], ['ann@example.com'], /row 4, which holds the totals/],
  [
    'woo.csv',
    { map: { '{Order Number}-{SKU}': 'number', '{First Name (Billing)} {Last Name (Billing)}': 'licensee' } },
    ['number', 'licensee'],
    ['501-ATL Ann Smith', '501-BOR Ann Smith'],
    /row 5: Order Status is "Failed"/,
  ],
  [
    'shopify.csv',
    {
      map: { '{Id}-{Lineitem sku}': 'number', 'Billing Name': 'licensee', 'Paid at': 'purchased' },
      defaults: { days: 365 },
    },
    ['number', 'licensee', 'expiry', 'start'],
    ['5551234567890-ATL Ann Smith 2027-12-01 -', '5551234567890-BOR Ann Smith 2027-12-01 -'],
    /row 4: Financial Status/,
  ],
  ['paddle.csv', PADDLE, ['number', 'expiry'], ['sub_01a 2027-12-01T10:18:47.635Z'], /row 3 is its renewal/],
  ['product-name.csv', { defaults: { days: 1, product: 'Atlas' } }, ['product'], ['Atlas'], /--product is used/],
  ['local-start.csv', {}, ['start'], ['2026-12-20T21:07:00Z'], /read as UTC/],
  [
    'orders.xml',
    { map: { '@id': 'number', 'customer/name': 'licensee' } },
    ['number', 'licensee', 'expiry'],
    ['007 Müller & Söhne 2090-12-31'],
    /@status is "refunded"/,
  ],
])('%s issues as it comes, and only once', async (name, options, terms, licenses, warning) => {
  await shop.issue(shopExport(name), options);
  expect(await shop.written(...terms)).toEqual(licenses);
  const said = shop.said();
  expect(said).toMatch(warning);
  expect(said).not.toMatch(/as paid/);
  expect(await shop.issue(shopExport(name), options)).toMatchObject({ issued: 0, renewals: [], toRevoke: [] });
});

test('a lone row without a number is named', async () => {
  expect(await shop.issue(shopExport('blank-number.csv'))).toMatchObject({ issued: 3 });
  expect(shop.said()).toMatch(/no number on row 2, though other rows/);
});

describe('payment', () => {
  const PAYPAL = 'Type,Status,Gross,Transaction ID,Reference Txn ID';
  test.each([
    ['Status', ['Bezahlt', 'Rückerstattet', 'remboursée', 'wc-on-hold', 'PAST_DUE', 'Pagado'], [1, 6]],
    ['Estado', ['Completado', 'Cancelado'], [1]],
    ['State,Fulfillment Status', ['CA,pending', 'OK,pending', 'NO,'], [1, 2, 3]],
    ['Order Status,Payment Status', ['pending,paid', 'completed,pending', 'cancelled,paid'], [1]],
    ['Amount,Amount Refunded', ['99.00,0.00', '99.00,10.00', '99.00,99.00', '"1.099,00","1.099,00"'], [1, 2]],
    ['Refunded?,Fully Refunded?,Disputed?,Dispute Won?', ['1,0,0,0', '1,1,0,0', '0,0,1,0', '0,0,1,1'], [1, 4]],
    ['status,refunded_at,test_mode', ['partial_refund,2026-12-01,false', 'paid,,true', 'fraudulent,,'], [1]],
    ['Completed,Live', ['true,true', 'false,true', 'true,false'], [1]],
    ['Quantity,Quantity (- Refund)', ['3,2', '1,0'], [1]],
    ['Order Number,Order Total,Quantity (- Refund)', ['A1,50,1', 'A1,50,0'], [1]],
    ['Order ID,Status', ['A1,Paid', 'A2,Paid', 'A1,Refunded'], [2]],
    ['Refunded Amount', ['0.00E+00', '#DIV/0!', '5'], [1, 2]],
    ['Status,Dispute Status', ['Paid,won', 'Paid,lost'], [1]],
    ['Order ID,Transaction Type', ['A1,Order', 'A2,Order', 'A1,Return'], [2]],
    ['Order ID,Total', ['A1,50', 'A2,50', 'A1,-50', 'A2,(10.00)'], [2]],
    [
      PAYPAL,
      [
        'Website Payment,Completed,99.00,T1,',
        'Website Payment,Completed,99.00,T2,',
        'Website Payment,Completed,99.00,T3,',
        'Payment Refund,Completed,-49.50,T4,T1',
        'Payment Refund,Completed,-49.50,T5,T1',
        'General Currency Conversion,Completed,-99.00,T6,T2',
        'General Currency Conversion,Completed,90.00,T7,T2',
        'Payment Refund,Denied,-99.00,T8,T3',
      ],
      [2, 3],
    ],
  ])('under %s', async (header, rows, paid) => {
    await shop.issue(`licensee,${header}\n${rows.map((row, index) => `${index + 1},${row}`).join('\n')}`);
    expect((await shop.written('licensee')).map(Number).sort()).toEqual(paid);
  });

  test('a status that is unknown, missing or partly refunded is issued with a warning', async () => {
    expect(await shop.issue('number,Status\n1,Frobbed\n2,\n3,Partially Refunded\n')).toMatchObject({ issued: 3 });
    expect(shop.said()).toMatch(/row 2 .*"Frobbed" is not a known[^]*row 3 .*is empty[^]*row 4 .*a part was refunded/);
  });

  const ORDERS = 'number,Status,Plan,Refunded\n1,Paid,A,\n2,Pending,A,\n3,Failed,A,\n4,Paid,B,\n5,Paid,A,yes\n';
  test.each([
    [{ where: ['status=paid'] }, '14'],
    [{ where: ['Status=Paid', 'Status=Pending', 'Plan=A'] }, '12'],
    [{ where: { Plan: 'A' } }, '1'],
    [{ where: ['Status!=Failed'] }, '14'],
    [{ allRows: true }, '12345'],
    [{ allRows: true, where: ['Plan=A'] }, '1235'],
  ])('%j takes %s', async (options, numbers) => {
    await shop.issue(ORDERS, options);
    expect((await shop.written('number')).join('')).toBe(numbers);
  });

  test('any column can be mapped to status', async () => {
    await shop.issue('number,Zustand\n1,bezahlt\n2,storniert\n', { map: { Zustand: 'status' } });
    expect(await shop.written('number')).toEqual(['1']);
  });

  test.each([
    ['number,Status\n1,Refunded\n', {}, ['1']],
    ['number,Status\n1,Refunded\n2,Paid\n', { where: ['Status=Paid'] }, ['1']],
    ['number,Type,Reference Txn ID\n9,Payment Refund,1\n', {}, ['1']],
    ['number,Status\n1,Failed\n1,Paid\n', {}, []],
  ])('a later export %j names what to revoke', async (contents, options, numbers) => {
    await shop.issue('number\n1\n');
    expect((await shop.issue(contents, options)).toRevoke.map(({ number }) => number)).toEqual(numbers);
    expect(shop.said().includes('licsign revoke 1')).toBe(numbers.length > 0);
    expect((await shop.ledger.promises.get('1')).revoked).toBe(null);
  });

  test('without numbers, a later refund names the row', async () => {
    await shop.issue('email,Status\nann@example.com,Paid\n');
    await shop.issue('email,Status\nann@example.com,Refunded\n');
    expect(shop.said()).toMatch(/unpaid row 2 has a license/);
  });

  test.each([
    ['-1.234,50 €', -1234.5],
    ['($1,234.50)', -1234.5],
    ['USD 1,234', 1234],
    ['$-5', -5],
    ['9.90E+01', 99],
    ['2026-12-01', undefined],
  ])('the amount %s is %s', (text, amount) => expect(amountOf(text)).toBe(amount));
});

describe('orders of several rows', () => {
  const map = { '{Order ID}-{SKU}': 'number' };

  test("further rows take their order's status and customer, also when sorted apart", async () => {
    const rows = ['2,,,Y,', '1,Paid,Ann,X,3', ',,,Y,', '2,Refunded,Bob,X,1', ',,,Z,'];
    await shop.issue(`Order ID,Status,licensee,SKU,seats\n${rows.join('\n')}`, { map });
    expect(await shop.written('number', 'licensee', 'seats')).toEqual(['1-X Ann 3', '1-Y Ann -']);
  });

  test.each([
    ['Order ID,SKU\n1,\n', map, /SKU is empty/],
    ['Order ID,SKU\n1.98E+11,X\n', map, /Excel/],
    ['Order ID,SKU\nNaN,X\n', map, /placeholder/],
    ['number\nn/a\n', {}, /placeholder/],
    ['number,expiry\n1,2030-01-01\n1,2031-01-01\n', {}, /also on row 2.*\{SKU\}/],
    ['Order ID,Item\n1,X\n', map, /names the column "SKU"/],
  ])('%j is refused', async (contents, map, message) => {
    await expect(shop.issue(contents, { map })).rejects.toThrow(message);
  });

  test('a row with a number of its own continues no order', async () => {
    await shop.issue('Order ID,number,licensee\nA1,1,Ann\n,2,\n');
    expect(await shop.written('licensee')).toEqual(['Ann', '-']);
  });

  test.each(['Gesamt,5', 'Total (2 orders),5', ',5'])('the closing row %s is skipped', async (total) => {
    expect(await shop.issue(`licensee,seats\nA,2\nB,3\n${total}\n`)).toMatchObject({ issued: 2 });
    expect(shop.said()).toMatch(/row 4, which holds the totals/);
  });

  test("a subscription's next export renews it, and an old one changes nothing", async () => {
    const period = (end, status = 'completed') =>
      `subscription_id,billing_period_ends_at,status\nsub_1,${end},${status}\n`;
    await shop.issue(period('2027-01-01'), PADDLE);
    expect(await shop.issue(period('2028-01-01', 'past_due'), PADDLE)).toMatchObject({ toRevoke: [], renewals: [] });
    expect((await shop.issue(period('2028-01-01'), PADDLE)).renewals).toHaveLength(1);
    expect(await shop.issue(period('2027-01-01'), PADDLE)).toMatchObject({ existing: 1, renewals: [] });
    expect(await shop.written('expiry')).toEqual(['2028-01-01']);
    expect((await shop.issue(period('2028-01-01', 'refunded'), PADDLE)).toRevoke).toHaveLength(1);
  });
});

describe('overlapping exports', () => {
  test('a license that was renewed since gets its file refreshed', async () => {
    await shop.issue('number,expiry\n1,2030-01-01\n');
    await shop.renew('number,expiry\n1,2031-01-01\n', { out: shop.space.path('elsewhere') });
    expect(await shop.issue('number,expiry\n1,2030-01-01\n2,never\n')).toMatchObject({ issued: 1, existing: 1 });
    expect(await shop.written('expiry')).toEqual(['2031-01-01', 'never']);
  });

  test.each([[{}], [{ ledger: undefined }]])('an edited row needs skipExisting (%j)', async (options) => {
    await shop.issue('number,licensee\n1,Ann\n', options);
    const next = 'number,licensee\n1,Anne\n2,Bob\n';
    await expect(shop.issue(next, options)).rejects.toThrow('--skip-existing');
    expect(await shop.issue(next, { ...options, skipExisting: true })).toMatchObject({ skipped: [{ row: 2 }] });
    expect(await shop.written('licensee')).toEqual(['Ann', 'Bob']);
  });

  test('skipExisting does not pass over a new order for a stray file', async () => {
    shop.space.write('out/1.xml', 'mine');
    await expect(shop.issue('number\n1\n', { skipExisting: true })).rejects.toThrow('--force');
  });
});

describe('exports of a vendor who moves in', () => {
  const BY_ID = { map: { id: 'number' } };

  test('a test payment gets no license', async () => {
    const { skipped } = await shop.issue(shopExport('stripe-test-mode.csv'));
    expect(skipped).toEqual([{ row: 2, reason: 'Mode is "Test"' }]);
    expect(await shop.written()).toEqual([]);
  });

  test('a web page is refused as one', async () => {
    await expect(shop.issue(shopExport('html.xls'))).rejects.toThrow(/is a web page.*save it as CSV/);
  });

  test("the email is kept when the order's id is the number", async () => {
    await shop.issue(shopExport('stripe-email.csv'), BY_ID);
    expect(await shop.written('number', 'email')).toEqual(['ch_1 ann@example.com']);
  });

  test.each([true, false])('an email that was not asked for is no conflict (ledger: %s)', async (withLedger) => {
    const job = withLedger ? BY_ID : { ...BY_ID, ledger: undefined };
    await shop.issue('id,Status\n1,Paid', job);
    await shop.issue('id,Customer Email\n2,bob@example.com', job);
    const later = 'id,Customer Email\n1,ann@example.com\n2,other@example.com\n3,NULL';
    expect(await shop.issue(later, job)).toMatchObject({ issued: 1, existing: 2 });
    expect(await shop.written('number', 'email')).toEqual(['1 -', '2 bob@example.com', '3 -']);
  });

  test("a subscription's id is known by its prefix", async () => {
    const job = { map: { id: 'number', 'Current Period End (UTC)': 'expiry' }, defaults: {} };
    for (const name of ['stripe-subs-1.csv', 'stripe-subs-2.csv']) await shop.issue(shopExport(name), job);
    expect(await shop.written('number', 'expiry', 'email')).toEqual(['sub_1 2028-03-01T10:00:00Z active@example.com']);
  });

  test.each([
    ['Status', 'inactive', '', 1],
    ['Status', 'EXPIRING', '', 1],
    ['Status', 'expired', '2020-01-01', 1],
    ['Status', 'expired', '2090-01-01', 0],
    ['Status', 'expired', '', 0],
    ['Status,Disabled', 'expired,1', '2020-01-01', 0],
    ['License Status', 'disabled', '', 0],
    ['Status', 'SUSPENDED', '', 0],
    ['Status', 'BANNED', '', 0],
    ['Suspended', 'true', '', 0],
    ['License Key Enabled?', '0', '', 0],
    ['License Key Enabled?', '', '', 1],
  ])('in a list of keys, %s %j with the expiry %j gives %i', async (heading, value, expiry, issued) => {
    const report = await shop.issue(`number,License Key,${heading},expiry\n1,k,${value},${expiry}`);
    expect(report.issued).toBe(issued);
    expect(shop.said()).not.toMatch(/as paid/);
  });

  test('elsewhere an expired order was never paid, and an inactive one is in doubt', async () => {
    await shop.issue('number,Status,expiry\n1,expired,2020-01-01\n2,inactive,');
    expect(await shop.written('number')).toEqual(['2']);
    expect(shop.said()).toMatch(/row 3 as paid/);
  });

  test('a 0 means no limit once the vendor says so, and a number is Unix time', async () => {
    const csv = 'number,expiry,seats\n1,0,2\n2,1825199999,0';
    const defaults = { days: 1, seats: 5 };
    await expect(shop.issue(csv, { defaults })).rejects.toThrow(/row 2.*--zero-is-unlimited\.\n.*row 3.*--zero-is/);
    await shop.issue(csv, { defaults, zeroIsUnlimited: true });
    expect(await shop.written('expiry', 'seats')).toEqual(['never 2', '2027-11-02T23:59:59Z -']);
  });
});

test.each([
  [['Plan!=Basci', 'Plan!=Pro'], ['Plan!=Basci']],
  [
    ['Plan=Pro', 'Plan=Basic'],
    ['Plan=Pro', 'Plan=Basic'],
  ],
  [['Plan=Pro'], []],
])('--where %j is warned of where it leaves nothing out', async (where, idle) => {
  await shop.issue('number,Plan\n1,Pro\n2,Basic', { where });
  expect(shop.said().match(/(?<=--where ").*(?=" leaves out no row)/g) ?? []).toEqual(idle);
});
