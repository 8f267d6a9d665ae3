// A letter -> the SMTP server.
import { createTransport } from 'nodemailer';
import { fail } from '../../format/errors.js';
import type { MailSettings } from '../../issuer/config/types.js';
import { FILE_NAME } from '../../issuer/mail/letters.js';
import type { Letter } from '../../issuer/mail/letters.js';
import type { Delivery } from '../../issuer/mail/outbox.js';

export type Postman = (letter: Letter) => Promise<Delivery>;

interface SmtpError extends Error {
  responseCode?: number;
  command?: string;
}

/** Throws for settings that cannot work. The URL holds a password, so no message quotes it. */
export function postmanFor(smtpUrl: string, { from }: MailSettings): Postman {
  if (!URL.canParse(smtpUrl) || !/^smtps?:\/\/./.test(smtpUrl)) {
    fail(
      'invalid-option',
      'LICSIGN_SMTP_URL must look like smtps://user:password@smtp.example.com. Percent-encode the password.',
    );
  }
  if (from === undefined)
    fail(
      'bad-config',
      'LICSIGN_SMTP_URL is set, so the configuration needs mail.from: the address that mail comes from.',
    );
  // Settings in the URL come before these.
  const transport = createTransport({
    url: smtpUrl,
    connectionTimeout: 15_000,
    greetingTimeout: 15_000,
    socketTimeout: 15_000,
  });

  return async ({ id, to, subject, text, file }) => {
    // Base64 keeps the file's bytes from mail's line ends.
    const attachments =
      file === undefined
        ? []
        : [
            {
              filename: FILE_NAME,
              content: Buffer.from(file),
              contentType: 'application/xml',
              contentTransferEncoding: 'base64' as const,
            },
          ];
    try {
      await transport.sendMail({
        from,
        to: { name: '', address: to },
        subject,
        text,
        attachments,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      return { id };
    } catch (error) {
      const { message, responseCode = 0, command } = error as SmtpError;
      // Any other refusal, such as of the password, is about the settings and passes when they are mended.
      return {
        id,
        failure: message.slice(0, 300),
        final: command === 'RCPT TO' && [550, 551, 553].includes(responseCode),
      };
    }
  };
}
