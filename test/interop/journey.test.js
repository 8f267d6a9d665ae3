// From a payment to a running app and back, in Chromium.
import { createLicenseClient } from 'licsign/client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { browse, freePort } from '../support/browsing.js';
import { missing } from '../support/programs.js';
import { refund, session, startShop } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY, linkIn, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');
describe.skipIf(missing('chromium'))('in Chromium', () => {
  test('a Stripe payment leads to a running app, a move to another machine, and a refund that ends it', async () => {
    const [smtp, port] = [await startSmtp(), await freePort()];
    const { url, deliver, space } = await startShop(acme, {
      port,
      publicUrl: `http://127.0.0.1:${port}`,
      smtpUrl: smtp.url,
      config: { mail: { from: 'a@example.com' } },
    });
    const appOn = (machine) => {
      const client = createLicenseClient({
        url,
        publicKey: acme.publicKey,
        product: 'Atlas',
        machine,
        machineName: `Ann’s ${machine}`,
        path: space.path(machine, 'license.xml'),
      });
      onTestFinished(() => client.close());
      return client;
    };
    const [laptop, desktop] = [appOn('laptop'), appOn('desktop')];
    const { page, inspect, press, text } = await browse();

    await deliver(session());
    const mail = await smtp.mail(1);
    await page.goto(linkIn(mail));
    await inspect('customer-empty');
    const key = await page.locator('.key').innerText();
    expect(key).toBe(KEY.exec(mail.text)[0]);
    expect((await laptop.activate(key)).status).toBe('valid');

    await page.getByText('Activate a computer without internet').click();
    await page.getByLabel('Fingerprint').fill('0b5c7e1a-3f42-4d6e-9a10-5c2e8f7d4b91');
    await press('Activate this computer');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download the file' }).press('Enter'),
    ]);
    expect([download.suggestedFilename(), (await desktop.activate(key)).status]).toEqual([
      'license.xml',
      'seats-taken',
    ]);
    await page.reload();
    await inspect('customer-full');
    await press('Remove this computer Ann’s laptop');
    expect([(await desktop.activate(key)).status, (await laptop.refresh()).status]).toEqual(['valid', 'deactivated']);

    await deliver(refund('pi_1'));
    await vi.waitFor(async () => expect((await desktop.refresh()).status).toBe('revoked'), 30_000);
    await page.goto(linkIn(mail));
    await inspect('customer-revoked');
    expect(await text()).not.toContain(key);

    await page.goto(`${linkIn(mail)}x`);
    await inspect('lapsed-link');
    await page.getByLabel('Email address').fill('ann@example.com');
    await press('Send me a link');
    await inspect('link-sent');
  });
});
