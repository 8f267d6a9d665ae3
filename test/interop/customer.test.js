// Each task of a customer, and each state of their page, in Chromium.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withChecksum } from '../../src/verifier/internal.ts';
import { VENDOR } from '../support/brand.js';
import { browse, freePort } from '../support/browsing.js';
import { workspace } from '../support/cli.js';
import { missing } from '../support/programs.js';
import { DAY } from '../support/service.js';
import { invoice, session, SHOP_PLANS, startShop } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY, linkIn, startSmtp } from '../support/smtp.js';
import { stripeState } from '../support/subscriptions.js';

const acme = await vendor('ec');

const BUY = 'https://example.com/buy';
const FINGERPRINT = withChecksum('fp1-4a5edce85b74-91c2d0-ca7-cb4');
const ORDER = `cs_live_${'a1B2'.repeat(8)}`;
const ANN = { licensee: 'Ann Example', email: 'ann@example.com' };

const inDays = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
const inWords = (days) => new Date(inDays(days)).toLocaleDateString('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

async function open({ brand = VENDOR, buyUrl = BUY, space, ...settings } = {}) {
  const [smtp, port] = [await startSmtp(), await freePort()];
  const plans = { ...SHOP_PLANS, pro: { ...SHOP_PLANS.pro, seats: 3, ...(buyUrl && { buyUrl }) } };
  const shop = await startShop(acme, {
    port,
    space,
    publicUrl: `http://127.0.0.1:${port}`,
    smtpUrl: smtp.url,
    config: { vendor: brand, plans, mail: { from: 'licenses@example.com', remindDays: [7] } },
  });
  const browser = await browse(settings);
  const { page } = browser;
  const visit = (number) => page.goto(shop.space.ok(`link ${number}`).trim());
  /** Issues a license, activates it on computers of these names, and opens its page. */
  async function own(terms, ...names) {
    const license = await shop.issue({ plan: 'pro', ...ANN, ...terms });
    for (const [place, name] of names.entries()) {
      const machine = withChecksum(`fp1-7be0419c3d${10 + place}-5f81${10 + place}-2d9-e60`);
      await shop.post('activate', { key: license.activationKey, product: 'Atlas', machine, name });
    }
    await visit(license.number);
    return license;
  }
  const target = (name) => page.getByRole('link', { name }).first().getAttribute('href');
  /** As a mail program shows it, with its attached pictures. */
  async function read({ html }) {
    await page.goto('about:blank');
    await page.setContent(html);
  }
  return { ...shop, ...browser, smtp, visit, own, target, read };
}

describe.skipIf(missing('chromium'))('a customer in Chromium', () => {
  test('buys, copies the key, and follows the mail’s button', async () => {
    const { page, url, inspect, deliver, smtp, read, press, text } = await open({
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await page.goto(`${url}/thanks?order=${ORDER}&tries=40`);
    await inspect('thanks-late');
    // The page would load itself again in the middle of the inspection.
    await page.route('**/thanks?*', async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, headers: { ...response.headers(), refresh: '600' } });
    });
    await page.goto(`${url}/thanks?order=${ORDER}`);
    await inspect('thanks-waiting');
    await page.unrouteAll();
    await page.reload();
    await deliver(session({ id: ORDER }));
    await page.getByRole('button', { name: 'Copy the key' }).click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    const mail = await smtp.mail(1);
    const [key] = KEY.exec(mail.text);
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe(key);
    await inspect('thanks');

    await read(mail);
    expect(await page.locator('body').innerText()).toMatch(
      new RegExp(`Example Software[^]*${key}[^]*help@example.com`),
    );
    expect(await page.locator('img').evaluate((image) => image.naturalWidth)).toBe(64);
    await inspect('mail-license');
    await press('View your license', 'link');
    await inspect('running-empty');
    expect(await text()).toMatch(new RegExp(`^Your Atlas license[^]*Activation key[^]*${key}`));
    expect(await text()).not.toMatch(/Download the license file|cs_live|\d{4}-\d\d-\d\d/);
  });

  test('without scripts, removes a computer and activates one that has no internet', async () => {
    const { page, own, press, text, admin } = await open({ javaScriptEnabled: false });
    const { number, activationKey } = await own({}, 'Old laptop', 'Desktop', 'Studio');
    const seats = async () => (await admin('GET', `/${number}/seats`)).seats.map(({ name }) => name).sort();
    const add = async (machine) => {
      await page.getByLabel('Fingerprint').fill(machine);
      await press('Activate this computer');
    };
    expect([await page.locator('.key').innerText(), await page.getByRole('button', { name: 'Copy' }).count()]).toEqual([
      activationKey,
      0,
    ]);
    await page.getByText('Activate a computer without internet').click();
    await page.getByLabel('Name of the computer').fill('Lab');
    await add(FINGERPRINT);
    expect(await text()).toContain('Remove a computer above');
    await press('Remove this computer Old laptop');
    expect(await text()).toContain('The computer was removed');

    await page.getByText('Activate a computer without internet').click();
    await page.getByLabel('Name of the computer').fill('Lab');
    await add('my laptop');
    expect([await text(), await seats()]).toEqual([
      expect.stringContaining('does not look like a fingerprint'),
      ['Desktop', 'Studio'],
    ]);
    await add(FINGERPRINT.toUpperCase());
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download the file' }).click(),
    ]);
    const verdict = await acme.verify(readFileSync(await download.path()), { now: undefined, machine: FINGERPRINT });
    expect([verdict.status, await seats()]).toEqual(['valid', ['Desktop', 'Lab', 'Studio']]);
  });

  test('confirms an id of the app’s own', async () => {
    const { page, own, press, inspect, admin } = await open();
    const { number } = await own({ number: '4001' }, 'Ann’s MacBook Pro', 'Studio PC');
    await inspect('running');
    await page.getByText('Activate a computer without internet').click();
    await page.getByLabel('Fingerprint').fill('Line 4 controller');
    await press('Activate this computer');
    await inspect('doubtful-fingerprint');
    await page.getByLabel('The app shows exactly this').check();
    await press('Activate this computer');
    await inspect('seats-full');
    expect((await admin('GET', `/${number}`)).machines).toContain('Line 4 controller');
  });

  test('sees what to do next in each state of a license', async () => {
    const { page, own, visit, admin, post, licenses, inspect, text, target } = await open();
    await post('trials', { product: 'Atlas', machine: FINGERPRINT, email: ANN.email });
    await visit((await licenses())[0].number);
    await inspect('trial');
    expect([await text(), await target('Buy a license')]).toEqual([expect.stringContaining('14 days left'), BUY]);

    for (const [state, terms, words] of [
      ['ending', { days: 9 }, 'expires in 9 days'],
      ['grace', { expiry: inDays(-2), graceDays: 7 }, `still use Atlas until ${inWords(5)}`],
      ['expired', { expiry: inDays(-40) }, `expired on ${inWords(-40)}`],
    ]) {
      const { activationKey } = await own(terms, 'Studio PC');
      await inspect(state);
      expect(await text()).toMatch(new RegExp(`${words}[^]*starts on the day you buy it, and has a new key`));
      expect([
        await target('Buy a new license'),
        await target('help@example.com'),
        (await text()).includes(activationKey),
      ]).toEqual([BUY, 'mailto:help@example.com', state !== 'expired']);
    }

    const { number, activationKey } = await own(
      { plan: 'team', seats: 20 },
      ...[...'ABCDEFGHIJKL'].map((desk) => `Desk ${desk}`),
    );
    await inspect('floating');
    expect(await text()).toMatch(/12 of 20 in use[^]*10 minutes[^]*2 more computers/);
    await admin('POST', `/${number}/revoke`, { reason: 'a private reason' });
    await page.reload();
    await inspect('revoked');
    expect(await text()).not.toMatch(new RegExp(`${activationKey}|private reason`));
    expect(await target('Contact support')).toBe('mailto:help@example.com');

    await own({ plan: 'lite', expiry: 'never', updatesUntil: inDays(365), maxVersion: '4' });
    await inspect('no-seats');
    const file = await page.request.get(new URL(await target('Download the license file'), page.url()).href);
    expect((await acme.verify(await file.text(), { now: undefined, version: '4', buildDate: new Date() })).status).toBe(
      'valid',
    );
  });

  test('sees whether and when a subscription renews', async () => {
    const { page, deliver, smtp, inspect, text, target, read, pass } = await open();
    await deliver(invoice('in_1', inDays(-27), inDays(3)));
    const mail = await smtp.mail(1);
    await read(mail);
    await inspect('mail-subscriber');
    await page.goto(linkIn(mail));
    await inspect('subscriber');
    expect([await text(), await target('Manage billing')]).toEqual([
      expect.stringContaining(`renews on ${inWords(3)}`),
      VENDOR.billingUrl,
    ]);
    expect(await text()).not.toMatch(/sub_1|expires/);

    const next = [inDays(3), inDays(33)];
    pass(4 * DAY);
    await deliver(stripeState(inDays(3), { pro: 1 }, next, { status: 'past_due' }));
    await page.reload();
    await inspect('subscriber-collecting');
    expect(await text()).toContain('waiting for a payment');

    await deliver(invoice('in_2', ...next));
    await deliver(stripeState(inDays(4), { pro: 1 }, next, { cancel_at_period_end: true }));
    await page.reload();
    await inspect('subscriber-ending');
    expect(await text()).toMatch(new RegExp(`will not renew\\s+You can use Atlas until ${inWords(33)}`));
  });

  test('loses a link when the email is corrected, and asks for a new one', async () => {
    const { page, url, own, admin, smtp, inspect, press, text, read } = await open();
    const { number, activationKey } = await own({ email: 'anne@example.com' });
    await admin('POST', `/${number}/renew`, { email: ANN.email });
    await page.reload();
    await inspect('lapsed-link');
    expect(await page.content()).not.toMatch(new RegExp(`${activationKey}|${ANN.email}`));
    await page.getByLabel('Email address').fill(ANN.email);
    await press('Send me a link');
    await inspect('link-sent');
    await read(await smtp.mail(1));
    await inspect('mail-link');
    await press('View your license', 'link');
    expect(await text()).toContain(activationKey);

    await page.goto(`${url}/licence`);
    await inspect('not-found');
    await press('Find your license', 'link');
    await inspect('lost');
    for (let asked = 0; asked < 3; asked++) {
      await page.goto(`${url}/lost`);
      await page.getByLabel('Email address').fill(ANN.email);
      await press('Send me a link');
    }
    await inspect('too-often');
    expect(await text()).toContain('Try again later');
  });

  test('is reminded, with a button to buy again', async () => {
    const space = workspace(acme);
    space.ok('issue --number 4001 --product Atlas --days 5 --email ann@example.com --out 4001.xml');
    const { smtp, read, inspect, target } = await open({ space });
    await read(await smtp.mail(1));
    await inspect('mail-reminder');
    expect(await target('Buy a new license')).toBe(BUY);
  });

  test('is mailed the file of a renewal, and told that the key stays', async () => {
    const { deliver, smtp, read, inspect } = await open();
    await deliver(invoice('in_1', inDays(-27), inDays(3), { price: 'price_lite' }));
    await smtp.mail(1);
    await deliver(invoice('in_2', inDays(3), inDays(33), { price: 'price_lite' }));
    const mail = await smtp.mail(2);
    await read(mail);
    await inspect('mail-renewal');
    expect(mail.html).toMatch(new RegExp(`valid until ${inWords(33)}[^]*Your key stays the same`));
    expect(mail.attachments.map(({ filename }) => filename)).toContain('license.xml');
  });

  test.each(['#ffff00', '#000'])('can read pages and mail in the brand colour %s', async (color) => {
    const { own, inspect, admin, smtp, read } = await open({ brand: { ...VENDOR, logo: undefined, color } });
    const { number } = await own({ days: 9, plan: 'lite' });
    await inspect(`brand-${color.slice(1)}`);
    await admin('POST', `/${number}/send`);
    await read(await smtp.mail(1));
    await inspect(`brand-${color.slice(1)}-mail`);
  });

  test('has a way out when the vendor has set up nothing, and long texts fit a phone', async () => {
    const { own, inspect, text } = await open({ brand: {}, buyUrl: null });
    await own({ days: 2, licensee: `<b>${'W'.repeat(90)}` }, 'M'.repeat(200));
    await inspect('unbranded');
    expect(await text()).toMatch(/To renew, contact the vendor[^]*<b>WWW/);
  });
});
