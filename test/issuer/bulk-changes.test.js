// Orders that change after they were paid: upgrades, refunds, and files that come out of order.
import { beforeEach, describe, expect, test } from 'vitest';
import { renewLicense } from '../../src/issuer/index.ts';
import { desk } from '../support/orders.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');
let shop;

beforeEach(async () => {
  shop = await desk(acme);
});

describe('a change within a period', () => {
  const BASIC = 's1,2,Basic,2090-06-01';
  const PRO = 's1,10,Pro,2090-06-01';
  const run = (...rows) =>
    shop.issue(['subscription_id,seats,edition,expiry', ...rows].join('\n'), { map: { subscription_id: 'number' } });
  const terms = () => shop.written('seats', 'edition', 'expiry');

  test('more seats are applied once, and the old export does not undo that', async () => {
    await run(BASIC);
    expect((await run(PRO)).renewals).toHaveLength(1);
    expect(await run(PRO)).toMatchObject({ existing: 1, renewals: [], skipped: [] });
    expect((await run(BASIC)).skipped[0].reason).toMatch(/other terms \((seats, edition|edition, seats)\)/);
    expect(await terms()).toEqual(['10 Pro 2090-06-01']);
  });

  test.each([
    [BASIC, PRO],
    [PRO, BASIC],
  ])('of %s and %s in one file, the upgrade is taken', async (...rows) => {
    expect(await run(...rows)).toMatchObject({ issued: 1, skipped: [{ row: rows.indexOf(BASIC) + 2 }] });
    await run(BASIC);
    expect(await terms()).toEqual(['10 Pro 2090-06-01']);
  });

  test.each(['s1,2,Pro,2090-06-01', 's1,2,Pro,2090-05-01'])('%s is named', async (row) => {
    await run(BASIC);
    await run(row);
    expect(shop.said()).toMatch(/Skipped row 2: .*other terms \(edition\).*licsign renew/);
    expect(await terms()).toEqual(['2 Basic 2090-06-01']);
  });

  test('seats that the vendor took away stay away', async () => {
    await run(PRO);
    await renewLicense('s1', { seats: 2 }, shop.options);
    await run(PRO);
    expect((await shop.ledger.promises.get('s1')).license.seats).toBe(2);
  });

  test("an earlier period's terms pass in silence", async () => {
    await run(BASIC);
    await run('s1,10,Pro,2091-06-01');
    expect(await run(BASIC)).toMatchObject({ existing: 1, skipped: [] });
    expect(await terms()).toEqual(['10 Pro 2091-06-01']);
  });
});

describe('refunds', () => {
  const xml = (...orders) =>
    `<orders>${orders.map((body, index) => `<order><number>${index + 1}</number>${body}</order>`).join('')}</orders>`;
  const refunds = (...amounts) =>
    `<total>99</total><refunds>${amounts.map((amount) => `<refund><amount>${amount}</amount></refund>`).join('')}</refunds>`;
  const json = (...lists) =>
    lists
      .map((list, index) => JSON.stringify({ number: index + 1, total: 99, refunds: list.map((total) => ({ total })) }))
      .join('\n');

  test.each([
    'number,Total (USD),Refunded (USD)\n1,99.00,0.00\n2,99.00,10.00\n3,99.00,99.00',
    'number,total,total_usd,refunded_amount,refunded_amount_usd\n1,900,6,0,0\n2,900,6,150,1\n3,900,6,900,6',
    'number,Amount Paid,Amount Refunded\n1,99,0\n2,99,10\n3,99,99',
    'number,Total（JPY）,Refunded（JPY）\n1,900,0\n2,900,100\n3,900,900',
    'number,Quantity,Price,Refunded Amount\n1,5,99,0\n2,5,99,99\n3,3,33.10,99.30',
    'number,Qty,Unit Price\n1,1,99\n2,5,99\n3,5,99\n2,1,-99\n3,5,-99',
    xml(refunds(), refunds(10), refunds(99)),
    xml(refunds(), refunds(10, 20), refunds(49.5, 49.5)),
    json([], ['-10.00'], ['-90.00', '-9.00']),
  ])('none, a part and all in %j', async (contents) => {
    await shop.issue(contents);
    expect(await shop.written('number')).toEqual(['1', '2']);
    expect(shop.said()).toMatch(/Took row \d as paid, though a part was refunded/);
  });

  test.each([{}, { map: { Paid: 'status' } }])(
    'a Paid column is read, and an empty cell is named (%j)',
    async (options) => {
      const report = await shop.issue('number,Paid,Amount Refunded\n1,yes,0\n2,,0\n3,no,0\n', options);
      expect([report.ignoredColumns, await shop.written('number')]).toEqual([[], ['1', '2']]);
      expect(shop.said().match(/Took .*? as paid, though [^.]*/g)).toEqual([
        'Took row 3 as paid, though Paid is empty',
      ]);
    },
  );

  test('a column that --where reads is not reported as ignored', async () => {
    const report = await shop.issue('number,Channel,Colour\n1,web,red\n', { where: ['channel=web'] });
    expect(report.ignoredColumns).toEqual(['Colour']);
  });

  test('an unknown heading is named, and --where settles it', async () => {
    const orders = 'number,Refund Sum\n1,0\n2,99\n';
    await shop.issue(orders, { where: ['Refund Sum=0'] });
    expect(await shop.written('number')).toEqual(['1']);
    await shop.issue(orders);
    expect(shop.said()).toMatch(/row 3 as paid, though Refund Sum may show a refund/);
  });

  test("an item's status speaks for that item alone", async () => {
    const item = (sku, status) => `<item><sku>${sku}</sku><status>${status}</status></item>`;
    const orders = `<orders><order id="1" status="completed"><items>${item('A', 'pending')}${item('B', 'refunded')}</items></order></orders>`;
    await shop.issue(orders, { map: { '{@id}-{sku}': 'number' } });
    await shop.issue(orders, { map: { '@id': 'number' } });
    expect(await shop.written('number')).toEqual(['1-A', '1']);
    expect(shop.said()).toMatch(/row 1 as paid, though items\/item\/status/);
  });

  test.each([
    ['Refunded,,-149', []],
    ['Refunded,,149', []],
    ['Paid,REFUND,-149', []],
    ['Refunded,,-10', ['1-A', '1-B']],
    ['Refunded,B,-50', ['1-A']],
  ])('the row %s leaves %j', async (refund, numbers) => {
    await shop.issue(`Order ID,Status,SKU,Total\n1,Paid,A,99\n1,Paid,B,50\n1,${refund}\n2,Paid,A,99\n`, {
      map: { '{Order ID}-{SKU}': 'number' },
    });
    expect(await shop.written('number')).toEqual([...numbers, '2-A']);
  });
});

test('extendOnly mends renewal files that were run out of order', async () => {
  const ending = (year) => `number,expiry\n1,${year}-01-01\n`;
  await shop.issue(ending(2087));
  await shop.renew(ending(2089));
  await shop.renew(ending(2088));
  expect((await shop.renew(ending(2089))).skipped[0].reason).toContain('--extend-only');
  expect((await shop.renew(ending(2089), { extendOnly: true })).renewals).toHaveLength(1);
  await shop.renew(ending(2088));
  expect(await shop.written('expiry')).toEqual(['2089-01-01']);
});
