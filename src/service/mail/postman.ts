// A letter -> the SMTP server.
import { domainToASCII } from 'node:url';
import { createTransport } from 'nodemailer';
import type { SendMailOptions } from 'nodemailer';
import addressparser from 'nodemailer/lib/addressparser';
import { isAddress } from '../../desk/mail/address.js';
import { LONGEST_SEND } from '../../desk/mail/delivery.js';
import type { Delivery } from '../../desk/mail/delivery.js';
import { FILE_NAME } from '../../desk/mail/letters.js';
import type { Letter } from '../../desk/mail/letters.js';
import { fail } from '../../format/errors.js';
import type { MailSettings, Vendor } from '../../issuer/config/types.js';
import { htmlOf, LOGO_ID, mailLogo, textOf } from './body.js';
import { connectionOptions } from './connection.js';
import { isFinal, lacksStartTls } from './refusals.js';
import type { SmtpError } from './refusals.js';

/** Never rejects, and ends within `LONGEST_SEND`. Once `stopping` is aborted, it ends within seconds. */
export type Postman = (letter: Letter, stopping?: AbortSignal) => Promise<Delivery>;

/** Enough for a server in good health, and less than the 10 seconds after which Docker kills. */
const STOPPING_WAIT = 5000;

const NO_STARTTLS =
  'The mail server would not start TLS, so no password was sent. In LICSIGN_SMTP_URL, use smtps:// or a port with ' +
  'STARTTLS. On a network that you trust, ?requireTLS=false sends the password in the clear';

function domainOf(from: string): string {
  const address = addressparser(from, { flatten: true })[0]?.address ?? '';
  return domainToASCII(address.slice(address.lastIndexOf('@') + 1)) || 'licsign.invalid';
}

/** An address without a name gets the vendor's. */
function senderOf(from: string, { name }: Vendor): SendMailOptions['from'] {
  const [given] = addressparser(from, { flatten: true });
  return name === undefined || !given || given.name ? from : { name, address: given.address };
}

function messageOf(letter: Letter, from: string): SendMailOptions {
  const { identity, to, subject, file, vendor } = letter;
  const { support } = vendor;
  const logo = mailLogo(vendor);
  const attachments: SendMailOptions['attachments'] = [];
  // Base64 keeps the file's bytes from mail's line ends.
  if (file !== undefined)
    attachments.push({
      filename: FILE_NAME,
      content: Buffer.from(file),
      contentType: 'application/xml',
      contentTransferEncoding: 'base64',
    });
  if (logo !== undefined) attachments.push({ path: logo, cid: LOGO_ID, filename: false });
  return {
    messageId: `<${identity}@${domainOf(from)}>`,
    from: senderOf(from, vendor),
    to: { name: '', address: to },
    ...(isAddress(support) && { replyTo: { name: vendor.name ?? '', address: support } }),
    subject,
    text: textOf(letter),
    html: htmlOf(letter),
    attachments,
    headers: { 'Auto-Submitted': 'auto-generated' },
  };
}

/** Aborts a send that has had its time. The signal's reason is a sentence for the vendor. */
function startDeadline(stopping: AbortSignal | undefined): { signal: AbortSignal; cancel(): void } {
  const controller = new AbortController();
  const timers: NodeJS.Timeout[] = [];
  const abortAfter = (wait: number, reason: string): void =>
    void timers.push(setTimeout(() => controller.abort(reason), wait));
  const hurry = (): void => abortAfter(STOPPING_WAIT, 'The service stopped before the mail server confirmed the mail');
  abortAfter(LONGEST_SEND, `The mail server did not confirm the mail within ${LONGEST_SEND / 60_000} minutes`);
  if (stopping?.aborted) hurry();
  stopping?.addEventListener('abort', hurry);
  return {
    signal: controller.signal,
    cancel() {
      stopping?.removeEventListener('abort', hurry);
      for (const timer of timers) clearTimeout(timer);
    },
  };
}

/** Throws for settings that cannot work. */
export function postmanFor(smtpUrl: string, { from }: MailSettings): Postman {
  const options = connectionOptions(smtpUrl);
  if (from === undefined)
    fail(
      'bad-config',
      'LICSIGN_SMTP_URL is set, so the configuration needs mail.from: the address that mail comes from.',
    );
  const transport = createTransport(options);
  const explain = (error: SmtpError): string =>
    options.auth && options.requireTLS && lacksStartTls(error)
      ? `${NO_STARTTLS}. It said: ${error.response}`
      : error.message;

  return async (letter, stopping) => {
    const { id, queuedAt, to } = letter;
    const deadline = startDeadline(stopping);
    const { signal } = deadline;
    try {
      await transport.sendMail({ ...messageOf(letter, from), signal });
      return { id, queuedAt };
    } catch (thrown) {
      const error = thrown as SmtpError;
      const failure = signal.aborted ? String(signal.reason) : explain(error);
      return { id, queuedAt, failure: failure.slice(0, 300), final: isFinal(error, to) };
    } finally {
      deadline.cancel();
    }
  };
}
