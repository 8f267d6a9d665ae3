import type { Attention, Overview } from '../../../desk/overview.js';
import type { EventRow } from '../../../desk/purchases/events.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import type { MailKind } from '../../../issuer/config/types.js';
import type { MailRow } from '../../../issuer/ledger/outbox.js';
import { moment } from '../../../issuer/messages/readable.js';
import type { Refused } from '../../shops/refusals.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { action, section } from '../parts.js';
import { barChart, monthChart } from './charts.js';
import { dashboardPage, licenseLink, searchBox } from './layout.js';
import type { Screen } from './layout.js';

export const MAIL_NAMES: Record<MailKind, string> = {
  license: 'License',
  renewal: 'Renewal',
  reminder: 'Reminder',
  link: 'Link',
};

function row(title: Content, lines: Content[], ...actions: Content[]): Html {
  return html`<li>
    <div><b>${title}</b>${lines.map((line) => html`<span>${line}</span>`)}</div>
    ${actions}
  </li>`;
}

/** Why a mail has not gone out, or that it has. */
export function mailState({ state, failure, attempts }: MailRow, { hasSmtp }: Screen): string {
  if (state === 'sent' || state === 'dropped') return state === 'sent' ? 'Sent' : 'Not needed any more';
  if (state === 'failed') return `Not sent: ${failure}`;
  if (!hasSmtp) return 'Not sent, since LICSIGN_SMTP_URL is not set. It goes out once that is.';
  return failure
    ? `Not sent after ${attempts} ${attempts === 1 ? 'try' : 'tries'}, and will be tried again: ${failure}`
    : 'Being sent';
}

function unmatchedWords({ fact }: EventRow): string {
  const ids = fact.refs.join(', ');
  if (fact.kind === 'thin')
    return `A thin event came (${fact.id}), which holds no payment. Send this address snapshot events instead.`;
  if (fact.kind === 'payment')
    return `A payment is for a subscription that the shop has not told of (${fact.via}). Check the webhook's events.`;
  if (fact.kind !== 'money-back')
    return `An invoice outside a subscription or checkout was paid (${ids}). Issue its license yourself.`;
  return `A ${fact.cause} matches no purchase that the shop has told of (${ids}). If it has a license, find it and decide.`;
}

function attentionList(
  { purchases, unmatched, pending, mail, mailCount }: Attention,
  refused: Refused[],
  screen: Screen,
): Content {
  const { root, csrf } = screen;
  const dismiss = (what: Record<string, string | number>, about: string): Html =>
    action(`${root}/dismiss`, { csrf, ...what }, 'Dismiss', about);
  const eventTitle = ({ shop, receivedAt }: EventRow): string => `${SHOP_NAMES[shop]} event of ${moment(receivedAt)}`;
  const rows = [
    ...refused.map(({ shop, count, lastAt, message }) =>
      row(`Refused ${SHOP_NAMES[shop]} events: ${count}, the last of ${moment(lastAt)}`, [
        message,
        'Then have the shop send them again. This goes away with its next good event.',
      ]),
    ),
    ...purchases.map(({ id, shop, notes, numbers }) =>
      row(
        `${SHOP_NAMES[shop]} purchase ${id}`,
        [...notes, ...numbers.map((number) => licenseLink(screen, number))],
        action(`${root}/run`, { csrf, purchase: id }, 'Run again', id),
        dismiss({ purchase: id }, id),
      ),
    ),
    ...unmatched.map((event) =>
      row(eventTitle(event), [unmatchedWords(event)], dismiss({ event: event.id }, eventTitle(event))),
    ),
    ...pending.map((event) =>
      row(eventTitle(event), ['It is stored, and its license is still to be written. If this stays, see the log.']),
    ),
    ...mail.map((letter) =>
      row(
        [`${MAIL_NAMES[letter.kind]} mail for `, licenseLink(screen, letter.number)],
        [mailState(letter, screen)],
        dismiss({ mail: letter.id }, `the mail for ${letter.number}`),
      ),
    ),
  ];
  if (rows.length === 0) return html`<p class="quiet">Nothing. Shop events and mail that need you will show here.</p>`;
  return [
    html`<ul class="rows">
      ${rows}
    </ul>`,
    mailCount > mail.length && html`<p class="quiet">${mailCount - mail.length} older mails wait too.</p>`,
  ];
}

export function overviewPage(
  screen: Screen,
  { licenses, issued, expiring, seats }: Overview,
  attention: Attention,
  refused: Refused[],
): Page {
  return dashboardPage(
    screen,
    'Overview',
    searchBox(screen),
    section(
      `${licenses.toLocaleString('en-US')} ${licenses === 1 ? 'license' : 'licenses'}`,
      html`<div class="charts">
        ${monthChart('Issued in the last twelve months', issued, 'None yet.')}
        ${monthChart('Expiring in this month and the next eleven', expiring, 'None.')}
        ${barChart('Seats in use, by product', seats, 'No machine is activated.')}
      </div>`,
    ),
    section('Needs attention', attentionList(attention, refused, screen)),
  );
}
