import { expect, test, vi } from 'vitest';
import { DAY } from '../support/service.js';
import { invoice, session, startShop, stripe } from '../support/shops.js';
import { vendor } from '../support/signing.js';
import { KEY, linkIn, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');
const from = 'Atlas <licenses@example.com>';

async function mailing(mail, options) {
  const smtp = await startSmtp();
  const start = (more) =>
    startShop(acme, {
      smtpUrl: smtp.url,
      publicUrl: 'https://licenses.example',
      config: { mail: { from, ...mail } },
      ...options,
      ...more,
    });
  const shop = await start();
  const drained = () => vi.waitFor(async () => expect((await shop.attention()).mail).toEqual([]), 60_000);
  return { ...shop, smtp, start, drained };
}

test('a buyer gets the key and a link once, and the file only where no activation is needed', async () => {
  const { deliver, smtp, post, drained } = await mailing();
  for (const event of [session(), session()]) await deliver(event);
  const seated = await smtp.mail(1);
  expect([seated.recipients, seated.subject, seated.attachments, linkIn(seated)]).toEqual([
    ['ann@example.com'],
    'Your Atlas license',
    [],
    expect.stringMatching(/^https:\/\/licenses.example\/license\/[\w-]{32}$/),
  ]);
  expect((await post('activate', { key: KEY.exec(seated.text)[0], product: 'Atlas', machine: 'a' })).http).toBe(200);

  for (const [place, month] of [
    [2, '02'],
    [3, '03'],
  ]) {
    await deliver(invoice(`in_${month}`, '2030-01-01', `2030-${month}-01`, { price: 'price_lite' }));
    const [file] = (await smtp.mail(place)).attachments;
    expect([file.filename, (await acme.verify(file.content)).license.expiry]).toEqual([
      'license.xml',
      `2030-${month}-01T00:00:00Z`,
    ]);
  }
  await drained();
  expect(smtp.mails).toHaveLength(3);
});

test('a mail server that is down, or not set up yet, loses nothing', async () => {
  const { deliver, smtp, start, space, attention, logs } = await mailing({}, { smtpUrl: '' });
  smtp.down = true;
  expect(await deliver(session())).toBe(200);
  await vi.waitFor(
    async () => expect((await attention()).mail).toMatchObject([{ state: 'waiting', attempts: 0 }]),
    30_000,
  );
  const second = await start({ space, smtpUrl: smtp.url });
  await vi.waitFor(async () => expect((await attention()).mail[0].failure).toContain('Try again later'), 30_000);
  smtp.down = false;
  expect((await smtp.mail(1)).recipients).toEqual(['ann@example.com']);
  expect([...logs, ...second.logs].join()).not.toContain('ann@');
});

test('a customer’s text stays text, and an address that cannot work is shown to the vendor', async () => {
  const { deliver, smtp, attention } = await mailing({
    templates: { license: { subject: 'For {{licensee}}', text: 'Hi {{ licensee }}\n\nFile: {{file}}\n\n{{key}}' } },
  });
  const buy = (id, email, name) => deliver(session({ id, payment_intent: id, customer_details: { email, name } }));
  await buy('cs_1', 'ann@example.com\r\nBcc: eve@example.com');
  await buy('cs_2', 'nobody@example.com');
  await buy('cs_3', 'bob@example.com', 'Bob\r\nBcc: eve@example.com {{key}}');
  const mail = await smtp.mail(1);
  expect([mail.recipients, mail.subject, mail.text.replace(KEY, 'KEY')]).toEqual([
    ['bob@example.com'],
    'For Bob Bcc: eve@example.com {{key}}',
    'Hi Bob Bcc: eve@example.com {{key}}\n\nKEY\n',
  ]);
  await vi.waitFor(
    async () => expect((await attention()).mail.map(({ state }) => state)).toEqual(['failed', 'failed']),
    30_000,
  );
  expect(smtp.mails).toHaveLength(1);
  await expect(mailing({ templates: { license: { text: '{{kye}}' } } })).rejects.toThrow(/"kye".*key/);
});

test('a reminder goes once for each step, and not while a subscription will renew', async () => {
  const { issue, deliver, smtp, start, space, post, drained } = await mailing();
  const day = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);
  await issue({ product: 'Atlas', days: 10, email: 'soon@example.com' });
  await issue({ product: 'Atlas', days: 90, email: 'later@example.com' });
  await post('trials', { product: 'Atlas', machine: 'a', email: 'trial@example.com' });
  await deliver(invoice('in_1', day(-20), day(10)));
  await smtp.mail(1);
  async function remindedAfter(days) {
    const before = smtp.mails.length;
    const { app, issue: write } = await start({
      space,
      now: () => Date.now() + days * DAY,
      config: { mail: { from, remindDays: [1, 14] } },
    });
    // Writes are in order, so the reminders are queued by the end of this one.
    await write({ product: 'Atlas', expiry: 'never' });
    await drained();
    await app.close();
    return smtp.mails
      .slice(before)
      .map(({ recipients }) => recipients[0])
      .sort();
  }
  expect([await remindedAfter(0), await remindedAfter(1)]).toEqual([['soon@example.com'], []]);
  await deliver(stripe('customer.subscription.updated', { id: 'sub_1', cancel_at_period_end: true }));
  expect(await remindedAfter(9)).toEqual(['ann@example.com', 'soon@example.com']);
});

test('licsign send mails it again, itself or through the service', async () => {
  const { issue, smtp, space } = await mailing();
  const { activationKey } = await issue({ plan: 'pro', number: '1', email: 'ann@example.com' });
  await issue({ plan: 'pro', number: '2' });
  space.write('licsign.json', JSON.stringify({ mail: { from } }));
  expect(space.run('send 2')).toMatchObject({ status: 2, stderr: expect.stringContaining('renew --email') });
  space.ok('send 1');
  await smtp.mail(1);
  expect(await space.start('send 1', { LICSIGN_SMTP_URL: smtp.url }).done).toBe(0);
  expect(smtp.mails.map((mail) => [KEY.exec(mail.text)[0], new URL(linkIn(mail)).host])).toEqual(
    [1, 2].map(() => [activationKey, 'licenses.example']),
  );
});
