// Each task of support in Chromium, on 64 licenses.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { VENDOR } from '../support/brand.js';
import { browse, freePort } from '../support/browsing.js';
import { checkout, dayIn, startVendor } from '../support/dashboard.js';
import { missing } from '../support/programs.js';
import { startService, TOKEN } from '../support/service.js';
import { refund } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');
const LOOKS = { wide: [1280, 'light'], phone: [360, 'dark'] };
const OTHER_LOOKS = { 'wide-dark': [1280, 'dark'], tablet: [800, 'light'], 'phone-light': [360, 'light'] };
const UNPLANNED = { id: 'cs_2', payment_intent: 'pi_2', metadata: { licsign_plan: 'gold' } };
const BUYER = { email: 'rosa@example.com', name: 'Rosa Sample' };

/** Signs in on the way to `path`. */
async function staffAt({ url }, path, { token = TOKEN, ...settings } = {}) {
  const browser = await browse({ looks: LOOKS, ...settings });
  const { page, press, text } = browser;
  await page.goto(url + path);
  await page.getByLabel(/token/i).fill(token);
  await press('Sign in');
  return {
    ...browser,
    async inspect(name) {
      expect(await text(), name).not.toMatch(/\s--[a-z]|`|\{"|":\s?\w|\d\dT\d\d:|undefined|NaN/);
      await browser.inspect(`dashboard-${name}`);
      await page.setViewportSize({ width: 1280, height: 800 });
    },
    follow: (name) => press(name, 'link'),
    open: (number) => page.goto(`${url}/admin/license?number=${number}`),
    rows: () => page.locator('tbody tr').allInnerTexts(),
    fill: (label, value) => page.getByLabel(label, { exact: true }).fill(value),
    choose: (name, label) => page.getByRole('combobox', { name }).selectOption({ label }),
    async download(role, name) {
      const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole(role, { name }).click()]);
      return readFileSync(await file.path(), 'utf8');
    },
  };
}

async function withMail() {
  const [smtp, port] = [await startSmtp(), await freePort()];
  const options = { port, publicUrl: `http://127.0.0.1:${port}`, smtpUrl: smtp.url };
  const service = await startVendor(acme, { ...options, config: { mail: { from: 'a@example.com' } } });
  await smtp.mail(2);
  const mailTo = async (address) => {
    await expect
      .poll(() => smtp.mails.some(({ recipients }) => recipients[0] === address), { timeout: 30_000 })
      .toBe(true);
    return smtp.mails.findLast(({ recipients }) => recipients[0] === address);
  };
  return { ...service, mailTo };
}

describe.skipIf(missing('chromium'))('in Chromium, support', () => {
  test('sees what needs attention, issues for a payment, and follows totals to their lists', async () => {
    const service = await withMail();
    await service.deliver(checkout({ ...UNPLANNED, customer_details: BUYER }));
    const { page, inspect, follow, press, text, rows } = await staffAt(service, '/admin');
    await inspect('overview');
    expect(await text()).toMatch(
      /Needs attention[^]*Rosa Sample · €149\.00[^]*Open in Stripe[^]*Running[^]*All licenses\s+64/,
    );

    await follow('Issue a license for cs_2');
    await inspect('issue-for-payment');
    await page.getByRole('combobox').selectOption('pro');
    await press('Issue the license');
    expect((await service.mailTo(BUYER.email)).text).toMatch(KEY);
    await service.deliver(refund('pi_2'));
    await page.reload();
    await inspect('license-refunded');
    expect(await text()).toMatch(/Revoked on[^]*Revoked[^]*by Stripe/);

    for (const name of [/^Trials/, /^Ending soon/, /^lifetime/]) {
      await follow('Overview');
      const figure = Number(await page.getByRole('link', { name }).locator('b').innerText());
      await follow(name);
      expect([figure > 0, (await rows()).length]).toEqual([true, figure]);
    }
  });

  test('filters, sorts, pages, searches and exports without scripts', async () => {
    const service = await startVendor(acme);
    const { page, follow, press, text, rows, fill, choose, download } = await staffAt(service, '/admin/licenses', {
      javaScriptEnabled: false,
    });
    const first = await rows();
    await follow('Next');
    await follow('Next');
    expect([(await rows()).length, await text()]).toEqual([14, expect.stringContaining('51–64 of 64')]);
    await follow('Previous');
    await follow('Previous');
    expect(await rows()).toEqual(first);

    await choose('Status', 'Running');
    await choose('Product', 'Borealis');
    await choose('Plan', 'lifetime');
    await press('Apply');
    await follow(/^Customer/);
    await follow(/^Customer/);
    const shown = await rows();
    expect([shown.length, shown[0]]).toEqual([11, expect.stringContaining('Zoë')]);
    const exported = parse(await download('link', 'Export CSV'), { bom: true, columns: true });
    expect(shown).toEqual(exported.map(({ number }) => expect.stringContaining(number)));

    await follow('Clear filters');
    for (const [words, found] of Object.entries({
      'buro rechner': 'B-1',
      pi_monthly: 'Ann Example',
      'tomas mockup': 'Tomás',
    })) {
      await fill('Search', words);
      await press('Apply');
      expect(await rows()).toEqual([expect.stringContaining(found)]);
    }
    await page.setViewportSize({ width: 360, height: 700 });
    await follow('Clear filters');
    expect((await page.locator('body').boundingBox()).height).toBeLessThan(2600);
  });

  test('edits a license, changes its plan, notes why, and reads who did what', async () => {
    const service = await withMail();
    const token = service.space.ok('token add maria').trim();
    const staff = await staffAt(service, '/admin/license?number=B-1', { token });
    const { page, inspect, follow, press, text, fill, choose } = staff;
    expect(await page.locator('h1').innerText()).toBe('Zoë Müller-Ørsted');

    await follow('Extend');
    await inspect('extend');
    await fill('Days to add', '30');
    await press('Extend');
    await follow('Change plan');
    await choose('Plan', 'team (Atlas Team, 365 days, 10 seats)');
    await inspect('plan');
    await press('Review the change');
    await inspect('plan-review');
    await press('Change the plan');
    await follow('Edit');
    await inspect('edit');
    await fill('Seats', '0');
    await fill('Email', 'zoe.new@example.com');
    await press('Save changes');
    await inspect('edit-refused');
    await fill('Seats', '12');
    await press('Save changes');

    await follow('Replace the key');
    await inspect('key');
    await press('Replace the key');
    const key = await page.locator('.key').innerText();
    expect([key === service.keys['B-1'], KEY.exec((await service.mailTo('zoe.new@example.com')).text)[0]]).toEqual([
      false,
      key,
    ]);
    await fill('New note', 'Moved to Team after a call.\nInvoice follows in <January>.');
    await press('Add the note');
    await inspect('license');
    expect(await page.locator('#notes').innerText()).toMatch(
      /after a call\.\nInvoice follows in <January>\.[^]*by maria/,
    );
    expect(await page.locator('#history').innerText()).toMatch(
      /mail sent to zoe\.new@example\.com[^]*Key replaced[^]*Email: zoe@example\.com → zoe\.new@example\.com[^]*Seats: 10 → 12[^]*by maria/,
    );
    expect(await text()).toMatch(/395 more days[^]*Plan\s+team/);
  });

  test('issues a license, copies the customer’s link, activates offline and removes a computer', async () => {
    const service = await startVendor(acme);
    const { page, inspect, follow, press, text, fill, download } = await staffAt(service, '/admin/licenses', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await inspect('licenses');
    await follow('Issue a license');
    await inspect('issue');
    await page.getByRole('combobox').selectOption('pro');
    await fill('Name', '<script>alert(1)</script>');
    await fill('Email', 'ann@example.com');
    await press('Issue the license');
    const key = await page.locator('.key').innerText();

    await follow('Activate offline');
    await fill('Fingerprint', 'lab 1');
    await press('Activate and download');
    await inspect('activate');
    await page.getByRole('checkbox').check();
    await fill('Days offline', '200');
    const verdict = await acme.verify(await download('button', 'Activate and download'), {
      now: Date.now() + 1e10,
      machine: 'lab 1',
    });
    expect(verdict.status).toBe('valid');
    await follow('<script>alert(1)</script>');
    expect(await text()).toContain('1 of 2 seats in use');
    await press('Remove');
    expect(await text()).toContain('0 of 2 seats in use');

    await press('Get their link');
    await inspect('license-link');
    await page.getByRole('button', { name: 'Copy the link' }).click();
    await page.goto(await page.evaluate('navigator.clipboard.readText()'));
    expect(await text()).toContain(key);
  });

  test.each([true, false])(
    'is asked before it shortens, revokes or erases (scripts: %s)',
    async (javaScriptEnabled) => {
      const service = await startVendor(acme);
      const staff = await staffAt(service, '/admin/license?number=B-2', { javaScriptEnabled });
      const { page, follow, press, text, fill } = staff;
      // axe is a script itself.
      const inspect = javaScriptEnabled ? staff.inspect : () => {};
      const license = () => service.admin('GET', '/B-2');

      await follow('Edit');
      await fill('Expiry date', dayIn(30));
      await press('Save changes');
      await inspect('shorten');
      expect([await text(), (await license()).expiry]).toEqual([expect.stringContaining('never expires now'), 'never']);
      await press('Shorten the license');
      expect((await license()).expiry).toBe(dayIn(30));

      await follow('Revoke');
      await inspect('revoke');
      expect([await text(), (await license()).status]).toEqual([
        expect.stringContaining('on 1 activated computer'),
        'valid',
      ]);
      await press('Revoke the license');
      expect((await license()).status).toBe('revoked');
      await press('Restore the license');
      expect((await license()).status).toBe('valid');

      await follow('Erase customer');
      await inspect('erase');
      await page.getByLabel('B-1').check();
      await page.getByLabel('cannot be undone').check();
      await press('Erase the customer');
      await inspect('license-erased');
      expect(service.space.bytes('licenses.db').includes('zoe@example.com')).toBe(false);
    },
  );

  test('with a read-only token finds all, and is offered no change and no key', async () => {
    const service = await startVendor(acme);
    await service.deliver(checkout(UNPLANNED));
    const token = service.space.ok('token add audit --read-only').trim();
    const { page, inspect, text } = await staffAt(service, '/admin', { token });
    for (const path of ['', '/licenses', '/license?number=A-1020', '/license?number=B-1']) {
      await page.goto(`${service.url}/admin${path}`);
      const offers = 'main [method=post], a[href*="number="]:not([href*="/license?"]), a[href*="/issue"]';
      expect([await page.locator(offers).count(), KEY.test(await page.content())], path).toEqual([0, false]);
    }
    await inspect('license-read-only');
    expect(await text()).toContain('Büro-Rechner');
    for (const path of ['download', 'edit'])
      expect((await page.goto(`${service.url}/admin/${path}?number=B-1`)).status()).toBe(403);
    await inspect('refused');
  });

  test.each(['#ffff00', '#111111'])('can read the pages in the brand colour %s', async (color) => {
    const service = await startVendor(acme, { config: { vendor: { ...VENDOR, logo: undefined, color } } });
    await service.deliver(checkout(UNPLANNED));
    const { page, inspect } = await staffAt(service, '/admin', { looks: OTHER_LOOKS });
    const [subscribed] = (await service.admin('GET', '?search=sub_1')).licenses;
    const paths = ['', '/licenses?status=ending', `/license?number=${subscribed.number}`, '/edit?number=B-1'];
    for (const path of paths) {
      await page.goto(`${service.url}/admin${path}`);
      await inspect(`${color.slice(1)}-${/\w*/.exec(path.slice(1))[0] || 'overview'}`);
    }
  });

  test('starts with no license and no plan', async () => {
    const service = await startService(acme, { config: { plans: {} } });
    const { inspect, follow, press, fill, text } = await staffAt(service, '/admin');
    await inspect('overview-empty');
    await follow('Licenses');
    await inspect('licenses-empty');
    await follow('Issue a license');
    await fill('Product', 'Atlas');
    await fill('Expiry date', dayIn(10));
    await press('Issue the license');
    expect(await text()).toContain('10 more days');
  });
});
