// The pages of a customer who has no link that works.
import type { Settings } from '../../options.js';
import { basePath } from '../frame.js';
import type { Page } from '../frame.js';
import { html } from '../html.js';
import type { Content } from '../html.js';
import { contactLink } from '../look.js';
import { alert, card, field, linkButton } from '../parts.js';

/** Without SMTP or a public address, no link could be sent. */
function mailDelay({ smtpUrl, publicUrl, config }: Settings): Content {
  if (smtpUrl !== undefined && publicUrl !== undefined) return undefined;
  return alert(
    'caution',
    html`Mail is not being sent at the moment, so the link may be late. If you need it now, contact
    ${contactLink(config.vendor)}.`,
  );
}

/** `refused` is an address that was sent, and why it did not do. */
export function lostPage(settings: Settings, refused?: { value: string; problem: string }): Page {
  const form = html`<form method="post" action="${basePath(settings)}/lost" class="fields">
    ${field({ name: 'email', label: 'Email address', type: 'email', autocomplete: 'email', required: true, ...refused })}
    <button>Send me a link</button>
  </form>`;
  return {
    title: 'Find your license',
    lead: 'Enter the email address that you bought with. We will send you a link to your key and your computers.',
    width: 'narrow',
    body: [mailDelay(settings), card({}, form)],
  };
}

export function lapsedPage(settings: Settings, why: string): Page {
  return {
    ...lostPage(settings),
    title: 'This link no longer works',
    lead: `${why} For a new link, enter the email address that you bought with.`,
  };
}

/** The same for every address, so that it tells nobody who is a customer. */
export function sentPage(settings: Settings): Page {
  const advice = html`It can take a few minutes, so look in your spam folder too. If you may have bought with another
    address, <a href="${basePath(settings)}/lost">try that one</a>.`;
  return {
    title: 'Check your mail',
    lead: 'If that address has a license, a link to it is on its way.',
    width: 'narrow',
    body: [mailDelay(settings), card({ title: 'Nothing there?', lead: advice })],
  };
}

export function troublePage(settings: Settings, title: string, lead: string): Page {
  const way = linkButton(`${basePath(settings)}/lost`, 'Find your license');
  return { title, lead, width: 'narrow', body: html`<p>${way}</p>` };
}
