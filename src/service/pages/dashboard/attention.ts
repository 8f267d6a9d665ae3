// What the service could not finish without the vendor.
import type { Attention } from '../../../desk/overview.js';
import type { EventRow } from '../../../desk/purchases/events.js';
import type { Sale } from '../../../desk/purchases/sale.js';
import { withShortReceipts } from '../../../desk/receipts.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import type { MailKind, MailRow } from '../../../issuer/ledger/outbox.js';
import { counted, day, moment } from '../../../issuer/messages/readable.js';
import type { Refused } from '../../shops/refusals.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { badge, card, rows, unseen } from '../parts.js';
import type { Row } from '../parts.js';
import { button, firstOf, licenseLink, more, urlOf } from './layout.js';
import type { Screen } from './layout.js';
import { money, shopLink } from './sales.js';
import { inPageWords } from './words.js';

const SHOWN_AT_FIRST = 5;

export const MAIL_NAMES: Record<MailKind, string> = {
  license: 'License mail',
  renewal: 'Renewal mail',
  reminder: 'Reminder',
  link: 'Mail with a link',
};

/** Why a mail has not gone out, or that it has. */
export function mailState({ state, failure, attempts }: MailRow, { hasSmtp }: Screen): string {
  if (state === 'sent') return 'Sent';
  if (state === 'dropped') return 'Not sent, since it was no longer needed';
  if (state === 'failed') return `Not sent: ${failure}`;
  if (!hasSmtp) return 'Waiting, since no mail server is set up';
  return failure ? `Not sent after ${counted(attempts, 'attempt')}, and will be tried again: ${failure}` : 'Being sent';
}

function unmatchedWords({ fact }: EventRow): string {
  const ids = fact.refs.join(', ');
  if (fact.kind === 'thin')
    return `A thin event came (${fact.id}), which holds no payment. Send this address snapshot events instead.`;
  if (fact.kind === 'payment')
    return `A payment is for a subscription that the shop has not told of (${fact.via}). Check the webhook's events.`;
  if (fact.kind !== 'money-back')
    return `An invoice outside a subscription or checkout was paid (${ids}), and has no license.`;
  return `A ${fact.cause} matches no purchase that the shop has told of (${ids}). If it has a license, find it and decide.`;
}

function saleRow(screen: Screen, sale: Sale, notes: Content[], actions: Content[]): Row {
  const { shop, id, name, email, charged, at, choices } = sale;
  const details = [name && email && html`<bdi>${email}</bdi>`, day(at), shopLink(sale)].filter(Boolean);
  const issue = html`<a class="button small" href="${urlOf(screen, 'issue', { purchase: id })}"
    >Issue${unseen(`a license for ${id}`)}</a
  >`;
  return {
    title: html`<bdi>${name ?? email ?? `${SHOP_NAMES[shop]} purchase ${id}`}</bdi
      >${charged && ` · ${money(charged)}`}`,
    lines: [
      details.map((detail, place) => [place > 0 && ' · ', detail]),
      ...notes.map((note) => html`<span class="reason">${note}</span>`),
    ],
    actions: !screen.readOnly && [choices.length > 0 && issue, actions],
  };
}

function shopRows(screen: Screen, { purchases, unmatched, pending }: Attention, refused: Refused[]): Row[] {
  const eventTitle = ({ shop, receivedAt }: EventRow): string => `${SHOP_NAMES[shop]} event of ${moment(receivedAt)}`;
  return [
    ...refused.map(({ shop, count, lastAt, message }) => ({
      title: `${counted(count, `${SHOP_NAMES[shop]} event`)} refused, the last on ${moment(lastAt)}`,
      lines: [inPageWords(message), 'Then have the shop send them again. This goes away with its next good event.'],
    })),
    ...purchases.flatMap(({ id, sale, notes, numbers }) =>
      !sale
        ? []
        : saleRow(
            screen,
            sale,
            [
              ...notes.map(withShortReceipts).map(inPageWords),
              ...numbers.map((number) => ['License ', licenseLink(screen, number)]),
            ],
            [
              button(screen, 'run', { purchase: id }, 'Run again', id),
              button(screen, 'dismiss', { purchase: id }, 'Dismiss', id),
            ],
          ),
    ),
    ...unmatched.map((event) => {
      const dismiss = button(screen, 'dismiss', { event: String(event.id) }, 'Dismiss', eventTitle(event));
      return event.sale
        ? saleRow(screen, event.sale, [unmatchedWords(event)], [dismiss])
        : { title: eventTitle(event), lines: [unmatchedWords(event)], actions: dismiss };
    }),
    ...pending.map((event) => ({
      title: eventTitle(event),
      lines: ['It is stored, and its license is still to be written. If this stays, see the log.'],
    })),
  ];
}

function mailRow(screen: Screen, letter: MailRow): Row {
  return {
    title: [`${MAIL_NAMES[letter.kind]} for `, licenseLink(screen, letter.number)],
    lines: [inPageWords(mailState(letter, screen))],
    actions: button(screen, 'dismiss', { mail: String(letter.id) }, 'Dismiss', `the mail for ${letter.number}`),
  };
}

/** Without a mail server every mail waits, for one reason, which is said once. */
function noMailServer(count: number): Row {
  return {
    title: `${counted(count, 'mail')} not sent`,
    lines: ['No mail server is set up. Mail goes out once whoever runs the service sets LICSIGN_SMTP_URL.'],
  };
}

export function attentionCard(screen: Screen, attention: Attention, refused: Refused[]): Html {
  const { hasSmtp } = screen;
  const { mail, mailCount } = attention;
  const letters = mail.filter(({ failure }) => failure || !hasSmtp).map((letter) => mailRow(screen, letter));
  const troubles = shopRows(screen, attention, refused);
  const urgent = hasSmtp || mailCount === 0 ? [...troubles, ...letters] : [...troubles, noMailServer(mailCount)];
  if (urgent.length === 0)
    return card({ title: 'Nothing needs attention', lead: 'Payments and mail that need you will show here.' });

  return card(
    { title: ['Needs attention ', badge('caution', String(urgent.length))], id: 'attention' },
    firstOf(SHOWN_AT_FIRST, urgent, rows),
    !hasSmtp && more(letters.length, rows(letters), 'waiting'),
    hasSmtp && mailCount > mail.length && html`<p class="quiet small">Older mails wait too.</p>`,
  );
}
