import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onTestFinished, vi } from 'vitest';

/** A real SMTP server on loopback. While `down` is set it turns every connection away. */
export async function startSmtp() {
  const smtp = { mails: [], down: false, refusals: 0 };
  const refusal = (responseCode, message) => (smtp.refusals++, Object.assign(new Error(message), { responseCode }));
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onConnect: (_, done) => done(smtp.down ? refusal(421, 'Try again later') : null),
    onRcptTo: ({ address }, _, done) => done(address.startsWith('nobody') ? refusal(550, 'No such user') : null),
    onData: (stream, { envelope }, done) =>
      simpleParser(stream).then((mail) => {
        smtp.mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
        done();
      }, done),
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  smtp.url = `smtp://127.0.0.1:${server.server.address().port}`;
  /** Waits for the mail at this place, counting from 1. */
  smtp.mail = (place) => vi.waitUntil(() => smtp.mails[place - 1], 60_000);
  return smtp;
}

export const KEY = /\b\w{5}(-\w{5}){4}\b/;
export const linkIn = ({ text }) => /^http\S+/m.exec(text)[0];
