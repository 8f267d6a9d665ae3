// One license, and all that support can do with it.
import type { Profile } from '../../../desk/profile.js';
import { needsActivation } from '../../../format/terms/seats.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import { counted, day } from '../../../issuer/messages/readable.js';
import { otherData } from '../../../page/term-rows.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { expiryDay, seatName, seatRows, standing, termDay, versionRange } from '../license-parts.js';
import { card, copyable, empty, facts, linkButton } from '../parts.js';
import type { Fact } from '../parts.js';
import { historyCard, notesCard } from './history.js';
import { button, customerName, dashboardPage, firstOf, urlOf } from './layout.js';
import type { Screen } from './layout.js';
import { badges } from './licenses.js';
import { listUrl } from './list-query.js';
import { money, shopLink } from './sales.js';
import { TERM_LABELS } from './words.js';

const SEATS_SHOWN = 10;

function taskLink(screen: Screen, { number }: Profile, route: string, label: string, look = 'plain small'): Content {
  return !screen.readOnly && linkButton(urlOf(screen, route, { number }), label, look);
}

function isLive({ forgotten, revoked }: Profile): boolean {
  return !forgotten && !revoked;
}

function termsCard(license: Profile): Html {
  const { start, graceDays, updatesUntil, seats, checkInDays, floatingMinutes, machine } = license;
  const features = Object.entries(license.features).map(([name, value]) => (value ? `${name}: ${value}` : name));
  const fields = Object.entries(license.fields).filter(([name]) => name !== 'order' || !license.sale);
  return card(
    { title: 'Terms' },
    facts([
      [TERM_LABELS.product, license.product],
      [TERM_LABELS.edition, license.edition],
      [TERM_LABELS.plan, license.plan],
      ['Issued', day(license.createdAt)],
      [TERM_LABELS.start, start && termDay(start)],
      [TERM_LABELS.expiry, expiryDay(license)],
      [TERM_LABELS.graceDays, graceDays ? counted(graceDays, 'day') : undefined],
      [TERM_LABELS.updatesUntil, updatesUntil && termDay(updatesUntil)],
      ['Versions', versionRange(license)],
      [TERM_LABELS.seats, seats?.toLocaleString('en-US')],
      [TERM_LABELS.checkInDays, checkInDays && counted(checkInDays, 'day')],
      [TERM_LABELS.floatingMinutes, floatingMinutes && counted(floatingMinutes, 'minute')],
      [TERM_LABELS.machine, machine && html`<code>${machine}</code>`],
      ['Features', features.join(', ')],
      ['Users', Object.keys(license.users).join(', ')],
      ...fields.map(([name, value]): Fact => [`Field “${name}”`, value]),
      ['Other data', otherData({ ...license, xml: license.signedXml }).join('\n')],
    ]),
  );
}

function computersCard(screen: Screen, license: Profile): Content {
  const { number, seats, seatList, now } = license;
  if (seats === undefined) return undefined;
  const list = (shown: typeof seatList): Html =>
    seatRows(shown, now, (seat) => button(screen, 'free', { number, machine: seat.machine }, 'Remove', seatName(seat)));
  const canActivate = isLive(license) && needsActivation({ ...license, xml: license.signedXml });
  return card(
    {
      title: 'Computers',
      lead: `${seatList.length.toLocaleString('en-US')} of ${counted(seats, 'seat')} in use`,
      aside: canActivate && taskLink(screen, license, 'activate', 'Activate offline'),
    },
    seatList.length > 0 ? firstOf(SEATS_SHOWN, seatList, list) : empty('No computer is activated.'),
  );
}

/** A key or a file lets its holder take and free seats, so it is not for a visitor who may only read. */
function customerCard(screen: Screen, license: Profile): Content {
  const { number, activationKey, licensee, email, formerEmail, product } = license;
  if (license.forgotten)
    return card({
      title: 'Customer',
      lead: 'Their data was erased. Only the license’s number, product, plan and dates are left.',
    });
  const access = [
    html`<h3>Activation key</h3>`,
    activationKey ? copyable(activationKey, 'the activation key', 'key') : html`<p class="quiet">None is made yet.</p>`,
    formerEmail &&
      html`<p class="quiet small">
        It may also have gone to <bdi>${formerEmail}</bdi>. Replace it if that is not the customer’s address.
      </p>`,
    html`<div class="actions even">
      ${email && button(screen, 'send', { number }, 'Mail the license')}
      ${button(screen, 'link', { number }, 'Get their link')}
      ${activationKey ? taskLink(screen, license, 'key', 'Replace the key') : product && button(screen, 'key', { number, first: 'yes' }, 'Make a key')}
      ${taskLink(screen, license, 'download', 'Download file')}
    </div>`,
  ];
  return card(
    {
      title: 'Customer',
      aside: email && html`<a class="small" href="${listUrl(screen, { search: email })}">All their licenses</a>`,
    },
    facts([
      [TERM_LABELS.licensee, licensee],
      [TERM_LABELS.email, email ?? 'None'],
    ]),
    isLive(license) && !screen.readOnly && access,
  );
}

function purchaseCard({ sale, renews }: Profile): Content {
  if (!sale) return undefined;
  const { shop, id, isSubscription, charged, at } = sale;
  return card(
    { title: isSubscription ? 'Subscription' : 'Purchase', aside: shopLink(sale) },
    facts([
      [SHOP_NAMES[shop], html`<code>${id}</code>`],
      [isSubscription ? 'Last paid' : 'Paid', sale.isPaid && `${charged ? `${money(charged)} on ` : ''}${day(at)}`],
      ['Renews', isSubscription && (renews ? 'Automatically' : 'No')],
    ]),
  );
}

function endingCard(screen: Screen, license: Profile): Content {
  const links = [
    !license.revoked && taskLink(screen, license, 'revoke', 'Revoke', 'plain danger small'),
    !license.forgotten && taskLink(screen, license, 'erase', 'Erase customer', 'plain danger small'),
  ];
  const title = license.revoked ? 'Erase' : license.forgotten ? 'Revoke' : 'Revoke or erase';
  return links.some(Boolean) && card({ title }, html`<div class="actions">${links}</div>`);
}

function revocationCard(screen: Screen, { number, revoked, forgotten }: Profile): Content {
  return (
    revoked &&
    card({
      title: `Revoked on ${day(revoked.at)}`,
      lead: revoked.reason && html`Reason: <bdi>${revoked.reason}</bdi>`,
      aside: !forgotten && button(screen, 'revoke', { number, undo: 'yes' }, 'Restore the license'),
      tone: 'bad',
    })
  );
}

/** `link` is a link to the customer's page that was made just now. The ledger keeps only its hash. */
export function licensePage(screen: Screen, license: Profile, link?: string): Page {
  const hasPlans = Object.keys(screen.plans).length > 0;
  const linkLead = 'It works for 7 days. Whoever has it can see the key and remove computers.';
  return dashboardPage(screen, {
    title: customerName(license),
    above: html`<a class="back" href="${listUrl(screen, {})}">Licenses</a>`,
    mark: html`<span>${badges(license)}</span>`,
    lead: html`License <bdi><code>${license.number}</code></bdi
      >. ${standing(license)}`,
    actions: isLive(license) &&
      !screen.readOnly && [
        license.expiresAt && taskLink(screen, license, 'renew', 'Extend', 'plain'),
        hasPlans && taskLink(screen, license, 'plan', 'Change plan', 'plain'),
        taskLink(screen, license, 'edit', 'Edit', ''),
      ],
    body: [
      link && card({ title: 'The customer’s link', lead: linkLead, tone: 'info' }, copyable(link, 'the link')),
      revocationCard(screen, license),
      html`<div class="profile">
        <div class="stack">${customerCard(screen, license)}${purchaseCard(license)}</div>
        <div class="stack">${termsCard(license)}${computersCard(screen, license)}${historyCard(screen, license)}</div>
        <div class="stack">${notesCard(screen, license)}${endingCard(screen, license)}</div>
      </div>`,
    ],
  });
}
