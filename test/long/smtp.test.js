import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { connectionOptions } from '../../src/service/mail/connection.ts';
import { isLoopback } from '../../src/service/mail/loopback.ts';
import { postmanFor } from '../../src/service/mail/postman.ts';
import { letter, startSmtp } from '../support/smtp.js';

vi.mock('../../src/service/mail/loopback.ts', { spy: true });

const from = 'Atlas <licenses@example.com>';
const send = (url, more) => postmanFor(url, { from })({ ...letter, ...more });

describe('a refusal at RCPT', () => {
  test.for([
    '550 5.7.1 Relaying denied',
    '554 5.7.1 <ann@example.com>: Relay access denied',
    '550 relay not permitted',
    '551 User not local',
    '530 5.7.0 Authentication required',
    '550 SMTP AUTH is required for message submission on port 587',
    '553 5.7.1 <licenses@example.com>: Sender address rejected: not owned by user atlas',
    '550 5.1.0 <licenses@example.com>: Sender address rejected: User unknown in virtual mailbox table',
    '550 5.1.1 <licenses@example.com>... User unknown',
    '553 5.1.8 <ann@example.com>... Domain of sender address licenses@example.com does not exist',
    '550 Sender verify failed: no such user',
    '550 5.7.1 <ann@example.com>: Recipient address rejected: Access denied',
    '550 5.4.5 Daily sending quota exceeded',
    '550 5.2.1 The user is receiving mail at a rate that prevents delivery',
    '552 5.2.2 Mailbox full',
    '550 Requested action not taken: mailbox unavailable',
    '450 4.1.1 <ann@example.com>: Recipient address rejected: User unknown',
  ])('is tried again: %s', async (refusal) => {
    const smtp = Object.assign(await startSmtp(), { refusal });
    expect(await send(smtp.url)).toMatchObject({ failure: expect.stringContaining(refusal), final: false });
  });

  test.for([
    ['550 5.1.1 <ann@example.com>: Recipient address rejected: User unknown in relay recipient table'],
    ['550 5.1.1 <Ann@Example.com>... User unknown'],
    ['550 5.1.1 <sender@quota.example>: User unknown', 'sender@quota.example'],
    ["550 5.1.1 <o'hara@example.com>: User unknown", "o'hara@example.com"],
    ['550 5.1.2 Host unknown'],
    ['501 5.1.3 Bad recipient address syntax'],
    ['556 5.1.10 Recipient address has null MX'],
    ['550 5.2.1 This account is disabled'],
    ['550 5.0.0 Unknown user ann@example.com.'],
    ['550 No such user here'],
  ])('is final: %s', async ([refusal, to = letter.to]) => {
    const smtp = Object.assign(await startSmtp(), { refusal });
    expect(await send(smtp.url, { to })).toMatchObject({ failure: expect.stringContaining(refusal), final: true });
  });

  test('is not final when it only follows a refusal of the sender', async () => {
    const unknown = Object.assign(new Error('5.1.1 User unknown'), { responseCode: 550 });
    const smtp = await startSmtp({ onMailFrom: (_, __, done) => done(unknown) });
    expect(await send(smtp.url)).toMatchObject({ failure: expect.stringContaining('User unknown'), final: false });
  });
});

describe('the password', () => {
  const withPassword = ({ url }, query = '') => `${url.replace('//', '//atlas:s%40cret@')}${query}`;
  /** The server stays on loopback, and the postman is told that it is elsewhere. */
  function pretendRemote() {
    vi.mocked(isLoopback).mockReturnValue(false);
    onTestFinished(() => vi.mocked(isLoopback).mockReset());
  }

  test.for([
    ['offers no STARTTLS', ['STARTTLS'], ''],
    ['offers none, though the URL would take what it gets', ['STARTTLS'], '?opportunisticTLS=true'],
    ['knows only HELO', ['STARTTLS', 'EHLO'], ''],
  ])('is kept from a remote server that %s', async ([, disabledCommands, query]) => {
    pretendRemote();
    const smtp = await startSmtp({ disabledCommands });
    const { failure, final } = await send(withPassword(smtp, query));
    expect([smtp.logins, smtp.mails, final]).toEqual([[], [], false]);
    expect(failure).toMatch(/no password was sent.*smtps:\/\/.*\?requireTLS=false/);
    expect(failure).not.toContain('cret');
  });

  test.for(['?requireTLS=false', '?ignoreTLS=true'])('goes in the clear with %s', async (query) => {
    pretendRemote();
    const smtp = await startSmtp();
    expect((await send(withPassword(smtp, query))).failure).toBeUndefined();
    expect(smtp.logins).toEqual([{ password: 's@cret', secure: false }]);
  });

  test('goes after STARTTLS, and only to a certificate that is trusted', async () => {
    pretendRemote();
    const smtp = await startSmtp({ disabledCommands: [] });
    const { failure } = await send(withPassword(smtp));
    expect([failure, smtp.logins]).toEqual([expect.stringMatching(/certificate/), []]);
    expect(failure).not.toContain('requireTLS');
    expect((await send(withPassword(smtp, '?tls.rejectUnauthorized=false'))).failure).toBeUndefined();
    expect(smtp.logins).toEqual([{ password: 's@cret', secure: true }]);
  });

  test('needs no TLS on loopback, and neither does mail without one', async () => {
    const smtp = await startSmtp();
    await send(withPassword(smtp));
    pretendRemote();
    await send(smtp.url);
    expect([smtp.logins, smtp.mails.length]).toEqual([[{ password: 's@cret', secure: false }], 2]);
  });

  // These URLs are only read.
  test.for([
    ['localhost', false],
    ['LOCALHOST:25', false],
    ['127.8.9.10', false],
    ['[::1]:25', false],
    ['smtp.example.com', true],
    ['192.0.2.1', true],
    ['[2001:db8::1]', true],
    ['127.0.0.1.example.com', true],
    ['localhost.example.com', true],
    ['localhost?service=example', true],
    ['localhost?proxy=http://proxy.example', true],
    ['localhost?requireTLS=true', true],
  ])('for %s needs STARTTLS: %s', ([host, needed]) => {
    expect(connectionOptions(`smtp://atlas:secret@${host}`).requireTLS).toBe(needed);
  });
});
