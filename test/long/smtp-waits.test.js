import { Socket } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readConfig } from '../../src/issuer/config/config.ts';
import { openDesk } from '../../src/desk/desk.ts';
import { startChores } from '../../src/service/chores.ts';
import { postmanFor } from '../../src/service/mail/postman.ts';
import { startMailRounds } from '../../src/service/mail/rounds.ts';
import { workspace } from '../support/cli.js';
import { vendor } from '../support/signing.js';
import { letter, startSmtp } from '../support/smtp.js';

const MINUTE = 60_000;
const from = 'Atlas <licenses@example.com>';
const send = (url, more) => postmanFor(url, { from })({ ...letter, ...more });
const never = () => new Promise(() => {});

const acme = await vendor('ec');

/** Timers that a test can also move ahead. A socket's wait is on Node's inner clock, so it is moved to this one. */
function movableTime() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], shouldAdvanceTime: true });
  const timers = new WeakMap();
  const spy = vi.spyOn(Socket.prototype, 'setTimeout').mockImplementation(function (wait) {
    clearTimeout(timers.get(this));
    if (wait > 0)
      timers.set(
        this,
        setTimeout(() => this.emit('timeout'), wait),
      );
    return this;
  });
  onTestFinished(() => (spy.mockRestore(), vi.useRealTimers()));
  return (milliseconds) => vi.advanceTimersByTimeAsync(milliseconds);
}

/** A ledger as the service sees it. `queue` issues a license and puts its mail in the outbox. */
async function outbox({ space = workspace(acme), now = () => Date.now() } = {}) {
  space.write('licsign.json', JSON.stringify({ mail: { from } }));
  const config = await readConfig(space.path('licsign.json'));
  const settings = { ledger: space.path('licenses.db'), config, trustKeys: [], publicUrl: 'https://licenses.example' };
  const desk = await openDesk(settings, { signer: acme.signer, now });
  onTestFinished(() => desk.close());
  return {
    desk,
    space,
    unsent: async () => (await desk.attention()).mail,
    async queue(number = '1', email = 'ann@example.com') {
      await desk.issue({ terms: { number, email, product: 'Atlas', expiry: 'never' } });
      await desk.send({ number });
    },
    serve(url) {
      const log = { warn() {}, error: (error) => expect.unreachable(JSON.stringify(error)) };
      const chores = startChores(log);
      startMailRounds({ desk, chores }, postmanFor(url, config.mail), log);
      onTestFinished(() => chores.stop());
      return chores;
    },
  };
}

/** Lets the test say when the server confirms. */
function holdConfirmation(smtp) {
  let confirm;
  const confirmed = new Promise((resolve) => (confirm = resolve));
  smtp.confirm = () => confirmed;
  return confirm;
}

describe('a slow server', () => {
  const emptied = ({ unsent }) => vi.waitFor(async () => expect(await unsent()).toEqual([]), 30_000);

  test.for([16_000, 9 * MINUTE])('that confirms after %i ms gets the mail once', async (delay) => {
    const pass = movableTime();
    const smtp = await startSmtp();
    const confirm = holdConfirmation(smtp);
    const box = await outbox();
    await box.queue();
    box.serve(smtp.url);
    await smtp.mail(1);
    await pass(delay);
    const second = await outbox({ space: box.space });
    expect([await second.desk.takeLetters(), await box.unsent()]).toMatchObject([
      undefined,
      [{ attempts: 1, failure: null }],
    ]);
    confirm();
    await emptied(box);
    expect(smtp.mails).toHaveLength(1);
  });

  test('may take minutes to greet', async () => {
    const pass = movableTime();
    let greet;
    const smtp = await startSmtp({ onConnect: (_, done) => (greet = done) });
    const delivery = send(smtp.url);
    await vi.waitUntil(() => greet, 30_000);
    await pass(4 * MINUTE);
    greet();
    expect([(await delivery).failure, smtp.mails.length]).toEqual([undefined, 1]);
  });

  test('that never confirms gets the mail again under the same Message-ID', async () => {
    const pass = movableTime();
    const smtp = Object.assign(await startSmtp(), { confirm: never });
    const box = await outbox();
    await box.queue();
    box.serve(smtp.url);
    const first = await smtp.mail(1);
    smtp.confirm = () => {};
    await pass(10 * MINUTE);
    expect((await smtp.mail(2)).messageId).toBe(first.messageId);
    expect(first.messageId).toMatch(/^<[0-9a-f]{32}@example\.com>$/);
    await emptied(box);
  });

  test('is given up before the claim lapses, whatever the URL allows, and a dead sender’s claim does lapse', async () => {
    const pass = movableTime();
    const smtp = Object.assign(await startSmtp(), { confirm: never });
    const { desk, queue } = await outbox();
    await queue();
    const [taken] = await desk.takeLetters();
    const delivery = send(`${smtp.url}?socketTimeout=${120 * MINUTE}`, taken);
    await smtp.mail(1);
    await pass(30 * MINUTE);
    expect([await delivery, await desk.takeLetters()]).toMatchObject([
      { failure: expect.stringContaining('30 minutes'), final: false },
      undefined,
    ]);
    await pass(MINUTE);
    expect(await desk.takeLetters()).toMatchObject([{ identity: taken.identity }]);
  });

  test('holds up no other mail, and no shutdown', async () => {
    const pass = movableTime();
    const smtp = await startSmtp();
    smtp.confirm = ({ recipients }) => recipients[0] === 'slow@example.com' && never();
    const box = await outbox();
    await box.queue('1', 'slow@example.com');
    const chores = box.serve(smtp.url);
    const first = await smtp.mail(1);
    for (const number of '2345678') await box.queue(number);
    await vi.waitFor(async () => expect(await box.unsent()).toMatchObject([{ number: '1' }]), 30_000);

    const stopped = chores.stop();
    await pass(5000);
    await stopped;
    expect(await box.unsent()).toMatchObject([{ state: 'waiting', failure: expect.stringContaining('stopped') }]);
    await pass(2000);
    smtp.confirm = () => {};
    box.serve(smtp.url);
    expect((await smtp.mail(9)).messageId).toBe(first.messageId);
  });

  test('that confirms during a shutdown is heard', async () => {
    const smtp = await startSmtp();
    const confirm = holdConfirmation(smtp);
    const box = await outbox();
    await box.queue();
    const chores = box.serve(smtp.url);
    await smtp.mail(1);
    const stopped = chores.stop();
    confirm();
    await stopped;
    expect(await box.unsent()).toEqual([]);
  });
});

describe('the outbox', () => {
  test('keeps a mail until the refusal of the sender is mended', async () => {
    const smtp = Object.assign(await startSmtp(), { refusal: '553 5.7.1 Sender address rejected' });
    const { queue, serve, unsent } = await outbox();
    await queue();
    serve(smtp.url);
    await vi.waitFor(async () => expect((await unsent())[0].failure).toContain('Sender address'), 30_000);
    smtp.refusal = undefined;
    expect((await smtp.mail(1)).recipients).toEqual(['ann@example.com']);
  });

  test('does not bring back a mail that was replaced while it was being refused', async () => {
    const { desk, queue, unsent } = await outbox();
    await queue('1', 'nobody@example.com');
    const [taken] = await desk.takeLetters();
    await desk.send({ number: '1' });
    await desk.delivered(await send((await startSmtp()).url, taken));
    expect(await unsent()).toMatchObject([{ id: 2, state: 'waiting' }]);
  });

  test('gives two vendors’ mails, and a mail sent again, Message-IDs of their own', async () => {
    const smtp = await startSmtp();
    const now = () => Date.parse('2030-01-01');
    for (const { desk, queue } of [await outbox({ now }), await outbox({ now })]) {
      await queue();
      await send(smtp.url, ...(await desk.takeLetters()));
      await desk.send({ number: '1' });
      await send(smtp.url, ...(await desk.takeLetters()));
    }
    expect(new Set(smtp.mails.map(({ messageId }) => messageId)).size).toBe(4);
  });

  test('tells a mail from the one that had its row before a restore', async () => {
    const smtp = await startSmtp();
    const before = await outbox();
    await before.queue();
    await before.desk.delivered(await send(smtp.url, ...(await before.desk.takeLetters())));
    const space = workspace(acme);
    before.space.ok(`backup --out ${space.path('licenses.db')}`);
    await before.desk.send({ number: '1' });
    const [lost] = await before.desk.takeLetters();

    const after = await outbox({ space });
    await after.desk.send({ number: '1' });
    await after.desk.delivered(await send(smtp.url, lost));
    const [next] = await after.desk.takeLetters();
    await send(smtp.url, next);
    expect([next.id, new Set(smtp.mails.map(({ messageId }) => messageId)).size]).toEqual([lost.id, 3]);
  });
});
