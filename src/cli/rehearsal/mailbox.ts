// A mail server on loopback that passes nothing on.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import type { Email } from 'postal-mime';
import { SMTPServer } from 'smtp-server';

export interface Mailbox {
  url: string;
  /** Oldest first. */
  mails: Email[];
  onMail?: (mail: Email) => void;
  close(): Promise<void>;
}

export async function openMailbox(): Promise<Mailbox> {
  const server = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, _, done) {
      const keep = async (): Promise<void> => {
        const mail = await PostalMime.parse(await buffer(stream));
        mailbox.mails.push(mail);
        mailbox.onMail?.(mail);
      };
      keep().then(() => done(), done);
    },
  });
  // A sender that hangs up is an error to smtp-server.
  server.on('error', () => undefined);
  await once(server.server.listen(0, '127.0.0.1'), 'listening');
  const mailbox: Mailbox = {
    url: `smtp://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    mails: [],
    close: () => new Promise((resolve) => server.close(() => resolve())),
  };
  return mailbox;
}
