import { copyFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { PLANS, signedIn, startVendor } from '../support/dashboard.js';
import { testOnFile } from '../support/postgres/switch.js';
import { DAY, startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

async function deskAt(service) {
  const staff = await signedIn(service.url);
  const exported = async (query) =>
    parse((await staff.get(`licenses.csv?${query}`)).markup, { bom: true, columns: true });
  const numbers = async (query) => (await exported(query)).map(({ number }) => number);
  return { ...service, ...staff, exported, numbers };
}

const desk = async () => deskAt(await startVendor(acme));

test('each filter holds the licenses that the admin API says it should, as time passes', async () => {
  const service = await startVendor(acme);
  const runs = ({ status }) => status === 'valid' || status === 'grace';
  const model = {
    running: runs,
    trial: (one) => runs(one) && one.edition === 'Trial',
    ending: (one) =>
      one.status === 'valid' && one.daysLeft !== null && one.daysLeft < 30 && one.fields.order !== 'sub_1',
    'in-use': (one) => runs(one) && one.seatsTaken > 0,
    grace: ({ status }) => status === 'grace',
    'not-started': ({ status }) => status === 'not-yet-valid',
    expired: ({ status }) => status === 'expired',
    revoked: ({ status }) => status === 'revoked',
  };
  for (const days of [0, 6, 200]) {
    service.pass(days * DAY);
    const { admin, numbers } = await deskAt(service);
    const { licenses } = await admin('GET', '');
    expect(licenses).toHaveLength(64);
    for (const [status, holds] of Object.entries(model)) {
      const expected = licenses.filter(holds).map(({ number }) => number);
      if (days === 0) expect(expected, status).not.toEqual([]);
      expect(await numbers(`status=${status}&sort=number`), status).toEqual(expected);
    }
  }
});

test('every total and bar of the overview leads to a list of that length', async () => {
  const { get, exported } = await desk();
  const links = (await get('/admin')).all(/<a (?:class="card" )?href="(\/admin\/licenses[^"]*)">([^]*?)<\/a>/g);
  expect(links).toHaveLength(4 + 24 + 4 + 2);
  for (const [url, label] of links) {
    const figure = Number(/<b>(\d+)|: (\d+) license/.exec(label).slice(1).join(''));
    const seats = async () => (await exported(url.split('?')[1])).reduce((sum, row) => sum + Number(row.seatsTaken), 0);
    expect(url.includes('in-use') ? await seats() : (await get(url)).total, url).toBe(figure);
  }
});

test('the list is newest first, and its pages hold each license once in every order', async () => {
  const { get, numbers, exported } = await desk();
  expect((await numbers('')).slice(2, 7)).toEqual(['B-4', 'B-3', 'B-2', 'B-1', 'A-1058']);
  for (const sort of ['-issued', 'customer', '-product', 'expiry']) {
    const pages = [];
    for (const page of [1, 2, 3]) pages.push(...(await get(`licenses?sort=${sort}&page=${page}`)).numbers);
    expect([pages, new Set(pages).size]).toEqual([await numbers(`sort=${sort}`), 64]);
  }
  const days = (await exported('sort=expiry')).map(({ expiry }) => expiry.slice(0, 10));
  expect(days).toEqual(days.toSorted());
  expect((await exported('sort=-customer'))[0].licensee).toBe('Zoë Müller-Ørsted');
  expect((await get('licenses?page=99')).text).toContain('51–64 of 64');
  expect((await get('licenses?after=A-1056&search=A-10')).numbers).toEqual(['A-1057', 'A-1058']);
  expect((await get('licenses?status=constructor&sort=1;--&page=-1&issued=2030-13')).total).toBe(64);
});

test('search finds names without accents, keys, computers and payments, and nothing of an erased customer', async () => {
  const { numbers, exported, keys, post } = await desk();
  const found = (words) => numbers(new URLSearchParams({ search: words, sort: 'number' }));
  const orders = async (words) => (await exported(`search=${words}`)).map(({ order }) => order);
  expect([await found('zoe MULLER-orsted'), await found('Ørsted borealis')]).toEqual([['B-1', 'B-2'], ['B-2']]);
  for (const words of ['buro', 'BÜRO rechner', 'pc-58', keys['B-1'].toLowerCase()])
    expect(await found(words), words).toEqual(['B-1']);
  for (const id of ['sub_1', 'in_1', 'pi_monthly']) expect(await orders(id), id).toEqual(['sub_1']);
  expect([await orders('pi_1'), await found("%' OR 1=1 --"), await found('%')]).toEqual([['cs_1'], [], []]);

  await post('erase', { number: 'B-1', confirmed: 'on' });
  expect([await found('zoe'), await found('buro'), await found('B-1')]).toEqual([['B-2'], [], ['B-1']]);
});

test('CSV holds no formula and no key, and says that it is UTF-8', async () => {
  const { url, issue } = await startService(acme);
  const { activationKey } = await issue({ number: '@1', plan: 'pro', licensee: '=1+1;-2,"\n+3' });
  const { markup } = await (await signedIn(url)).get('licenses.csv');
  expect([markup[0], markup.includes(activationKey)]).toEqual(['\uFEFF', false]);
  expect(parse(markup, { bom: true, columns: true })).toMatchObject([
    { number: "'@1", licensee: `'=1+1;'-2,"\n'+3`, plan: 'pro' },
  ]);
});

test('a license’s plan is the one that was sold, or else the one that its terms fit', async () => {
  const plans = { ...PLANS, twin: { ...PLANS.lifetime, stripe: ['price_twin'] } };
  const { url, space, issue } = await startService(acme, { config: { plans } });
  space.write('licsign.json', JSON.stringify({ plans }));
  const { get } = await signedIn(url);
  await issue({ number: '1', plan: 'twin' });
  await issue({ number: '2', product: 'Atlas', days: 9 });
  space.ok('issue --plan pro --number 3 --seats 8 --out 3.xml');
  const on = async (plan) => (await get(`licenses?plan=is:${plan}`)).numbers;
  expect([await on('twin'), await on(''), await on('pro')]).toEqual([['1'], ['2'], ['3']]);
  space.ok('renew 3 --plan team --out 3b.xml');
  expect([await on('pro'), await on('team')]).toEqual([[], ['3']]);
});

testOnFile.each([1, 2, 3, 4])('all that a ledger of schema %i holds is listed and found', async (version) => {
  const space = workspace(acme);
  copyFileSync(new URL(`../../fixtures/ledger-v${version}.db`, import.meta.url), space.path('licenses.db'));
  const { url, admin } = await startService(acme, { space });
  const { get } = await signedIn(url);
  const { licenses } = await admin('GET', '');
  expect((await get('licenses')).total).toBe(licenses.length);
  expect((await get('/admin')).status).toBe(200);
  for (const { number, licensee = number } of licenses) {
    const search = licensee.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
    expect((await get(`licenses?${new URLSearchParams({ search })}`)).numbers).toContain(number);
    const { status, text } = await get(`license?${new URLSearchParams({ number })}`);
    expect([status, text]).toEqual([200, expect.not.stringMatching(/undefined|NaN|Invalid Date/)]);
  }
});
