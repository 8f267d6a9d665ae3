import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished, vi } from 'vitest';

/**
 * A real SMTP server on loopback. While `down` is set it turns every connection away, and while `refusal` holds a reply,
 * every recipient. It keeps a mail at once, and confirms it when `confirm` has settled. `options` are smtp-server's.
 */
export async function startSmtp(options) {
  const smtp = { mails: [], logins: [], down: false, refusal: undefined, refusals: 0, confirm: () => {} };
  const refusal = (responseCode, message) => (smtp.refusals++, Object.assign(new Error(message), { responseCode }));
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect: (_, done) => done(smtp.down ? refusal(421, 'Try again later') : null),
    onAuth({ username, password }, { secure }, done) {
      smtp.logins.push({ password, secure });
      done(null, { user: username });
    },
    onRcptTo({ address }, _, done) {
      const reply = address.startsWith('nobody') ? '550 No such user' : smtp.refusal;
      done(reply ? refusal(Number(reply.slice(0, 3)), reply.slice(4)) : null);
    },
    onData: (stream, { envelope }, done) =>
      simpleParser(stream)
        .then((parsed) => {
          const mail = { ...parsed, recipients: envelope.rcptTo.map(({ address }) => address) };
          smtp.mails.push(mail);
          return smtp.confirm(mail);
        })
        .then(() => done(), done),
    ...options,
  });
  // A client that hangs up in the middle is an error to smtp-server.
  server.on('error', () => {});
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  smtp.url = `smtp://127.0.0.1:${server.server.address().port}`;
  /** Waits for the mail at this place, counting from 1. */
  smtp.mail = (place) => vi.waitUntil(() => smtp.mails[place - 1], 60_000);
  return smtp;
}

export const KEY = /\b\w{5}(-\w{5}){4}\b/;
export const linkIn = ({ text }) => /^http\S+/m.exec(text)[0];

/** As the desk hands it to the postman. */
export const letter = {
  id: 1,
  queuedAt: 0,
  identity: 'one',
  to: 'ann@example.com',
  subject: 'Your key',
  paragraphs: [[[{ text: 'Here.' }]]],
  vendor: {},
};
