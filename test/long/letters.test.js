// What mail says and how it looks, and where it went.
import { expect, test, vi } from 'vitest';
import { LOGO, VENDOR } from '../support/brand.js';
import { customer, invoice, SHOP_PLANS, startShop, transaction } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY, linkIn, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');
const BUY = 'https://example.com/buy?plan=pro&from=mail';

async function mailing({ mail, brand = VENDOR, ...options } = {}) {
  const smtp = await startSmtp();
  const plans = { ...SHOP_PLANS, pro: { ...SHOP_PLANS.pro, buyUrl: BUY } };
  const config = { vendor: brand, plans, mail: { from: 'licenses@example.com', ...mail } };
  const shop = await startShop(acme, { smtpUrl: smtp.url, publicUrl: 'https://licenses.example', config, ...options });
  return { ...shop, smtp };
}

const linksIn = ({ html }) => [...html.matchAll(/href="([^"]*)"/g)].map(([, url]) => url.replaceAll('&#38;', '&'));

test('a mail is from the vendor, in text and HTML, and a customer’s text stays text', async () => {
  const { issue, admin, smtp } = await mailing();
  const licensee = '<a href="https://other.example">Ann</a> {{link}}';
  const { activationKey } = await issue({ plan: 'pro', number: '1', email: 'ann@example.com', licensee });
  await admin('POST', '/1/send');
  const mail = await smtp.mail(1);
  expect([mail.from.value, mail.replyTo.value]).toEqual([
    [{ name: 'Example Software', address: 'licenses@example.com' }],
    [{ name: 'Example Software', address: 'help@example.com' }],
  ]);
  expect(mail.text).toContain(`Hello ${licensee},`);
  expect(mail.text).toMatch(/Need help\? Contact Example Software at help@example.com\n$/);
  expect([KEY.exec(mail.html)[0], linksIn(mail)]).toEqual([activationKey, [linkIn(mail), 'mailto:help@example.com']]);
  expect(mail.attachments).toMatchObject([{ related: true, contentType: 'image/png', content: LOGO }]);
});

test('a subscriber is told that it renews, and a reminder where to renew', async () => {
  const { deliver, issue, smtp, space } = await mailing();
  await deliver(invoice('in_1', '2030-01-01', '2030-02-01'));
  const bought = await smtp.mail(1);
  expect(bought.text).toContain('is valid until Feb 1, 2030, and your subscription extends it');
  expect(linksIn(bought)).toContain(VENDOR.billingUrl);

  await issue({ plan: 'pro', days: 5, email: 'bob@example.com' });
  const other = await mailing({ space, mail: { remindDays: [7] } });
  const reminder = await vi.waitUntil(() => smtp.mails[1] ?? other.smtp.mails[0], 60_000);
  expect([reminder.subject, reminder.text, linksIn(reminder)[0]]).toEqual([
    expect.stringMatching(/expires on \w{3} \d+, \d{4}$/),
    expect.stringContaining(`just enter its key.\n${BUY}`),
    BUY,
  ]);
});

test('a vendor’s own wording gets the HTML too, and a logo that mail cannot show is left out', async () => {
  const logo = `data:image/svg+xml;base64,${btoa('<svg></svg>')}`;
  const templates = { license: { text: 'Von {{vendor}} <3: {{link}} gilt bis {{expiry}}' } };
  const { issue, admin, smtp } = await mailing({
    brand: { name: 'Beispiel', support: 'https://example.com/hilfe', logo },
    mail: { templates, from: 'Lizenzen <licenses@example.com>' },
  });
  await issue({ plan: 'pro', number: '1', expiry: '2090-01-01', email: 'ann@example.com' });
  await admin('POST', '/1/send');
  const mail = await smtp.mail(1);
  expect(mail.html).toMatch(
    /Von Beispiel &#60;3: <a href="https:\/\/licenses.example\/license\/.* gilt bis 2090-01-01/,
  );
  expect([mail.attachments, mail.replyTo, mail.from.value[0].name]).toEqual([[], undefined, 'Lizenzen']);
});

test('an email that a shop corrects ends the first link, the outbox has both addresses, and forget has none', async () => {
  const { deliver, smtp, app, admin, licenses, attention, space } = await mailing();
  const statusOf = async (mail) => (await app.inject(new URL(linkIn(mail)).pathname)).statusCode;
  await deliver(customer('anne@example.com', '2030-01-01'));
  await deliver(transaction('txn_1', '2030-01-01'));
  const first = await smtp.mail(1);
  const [{ number }] = await licenses();
  const sentTo = async () =>
    (await admin('GET', `/${number}`)).mail.filter(({ state }) => state === 'sent').map(({ to }) => to);
  await vi.waitFor(async () => expect(await sentTo()).toEqual(['anne@example.com']), 30_000);
  expect(await statusOf(first)).toBe(200);

  await deliver(customer('ann@example.com', '2030-01-02'));
  expect([await statusOf(await smtp.mail(2)), await statusOf(first)]).toEqual([200, 403]);
  expect((await attention()).purchases).toMatchObject([{ notes: [expect.stringContaining('replace the key')] }]);
  await vi.waitFor(async () => expect(await sentTo()).toEqual(['anne@example.com', 'ann@example.com']), 30_000);
  await admin('POST', `/${number}/activation-key`, { replace: true });
  expect((await attention()).purchases).toEqual([]);

  await app.close();
  space.ok(`forget ${number}`);
  expect(space.stored().toString('latin1')).not.toMatch(/anne?@example/);
});
