// Whether mail reaches buyers, and they the service.
import { createTransport } from 'nodemailer';
import { errorCode } from '../../format/errors.js';
import type { Config } from '../../issuer/config/types.js';
import { connectionOptions } from '../../service/mail/connection.js';
import { isLoopback } from '../../service/mail/loopback.js';
import { postmanFor } from '../../service/mail/postman.js';
import type { Setup } from '../flags/service.js';
import { variable } from '../variables.js';
import { failure, ok, warning } from './findings.js';
import type { Verdict } from './findings.js';
import { connectedShops } from './selling.js';

const ANSWER_WAIT = 10_000;

/** Signs in, and sends nothing. Gives what went wrong, if anything did. */
function tryMailServer(smtpUrl: string): Promise<string | undefined> {
  const waits = { connectionTimeout: ANSWER_WAIT, greetingTimeout: ANSWER_WAIT, socketTimeout: ANSWER_WAIT };
  return createTransport({ ...connectionOptions(smtpUrl), ...waits })
    .verify()
    .then(
      () => undefined,
      (error: Error) => error.message,
    );
}

export async function* checkMail(config: Config, tries: boolean): AsyncIterable<Verdict> {
  const smtpUrl = variable('LICSIGN_SMTP_URL');
  if (!smtpUrl) {
    const mend = `Set LICSIGN_SMTP_URL${config.mail.from ? '' : ', and mail.from in licsign.json'}.`;
    yield connectedShops().length > 0
      ? failure(`There is no mail server, so a buyer is not sent the key. ${mend}`)
      : warning(`There is no mail server, so keys and links wait in the outbox. ${mend}`);
    return;
  }
  postmanFor(smtpUrl, config.mail);
  const { host } = new URL(smtpUrl);
  const trouble = tries ? await tryMailServer(smtpUrl) : undefined;
  if (trouble) yield failure(`${host} takes no mail from here (${trouble}). Correct LICSIGN_SMTP_URL.`);
  else yield ok(`From ${config.mail.from}, through ${host}, which ${tries ? 'answers' : 'was not tried'}.`);
}

/** Gives what went wrong, if anything did. */
async function tryService(publicUrl: string): Promise<string | undefined> {
  try {
    const response = await fetch(`${publicUrl}/readyz`, {
      redirect: 'manual',
      signal: AbortSignal.timeout(ANSWER_WAIT),
    });
    const reply = (await response.json().catch(() => undefined)) as { ledger?: string } | undefined;
    if (response.ok) return reply?.ledger === 'ok' ? undefined : 'something else answers there';
    return `status ${response.status}`;
  } catch (error) {
    return errorCode((error as Error).cause) ?? 'no answer';
  }
}

export async function* checkAddress({ publicUrl, trustProxy }: Setup, tries: boolean): AsyncIterable<Verdict> {
  if (!publicUrl) {
    yield warning("There is no public address, so mail has no link to the customer's page. Set LICSIGN_PUBLIC_URL.");
    return;
  }
  const { protocol, hostname } = new URL(publicUrl);
  if (protocol === 'http:' && !isLoopback(hostname.replace(/^\[|\]$/g, ''))) {
    yield warning(
      `Apps send no key to ${publicUrl} unless they pass allowHttp. Put a proxy in front, and use its https:// address.`,
    );
  }
  if (protocol === 'https:' && !trustProxy) {
    yield warning(
      "Behind a proxy, all customers share one address's limits. If one proxy is the only way in, set LICSIGN_TRUST_PROXY=true.",
    );
  }
  const trouble = tries ? await tryService(publicUrl) : undefined;
  if (trouble)
    yield warning(
      `${publicUrl}/readyz is not ready from here (${trouble}). Start the service, and check the proxy and the name.`,
    );
  else yield ok(`${publicUrl}, which ${tries ? 'is ready' : 'was not tried'}.`);
}
