// The short forms: issuing, extending, changing the plan and activating offline.
import type { Sale } from '../../../desk/purchases/sale.js';
import type { Profile } from '../../../desk/profile.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import type { SalesPlan } from '../../../issuer/config/types.js';
import { counted, day } from '../../../issuer/messages/readable.js';
import { isGiven } from '../../../issuer/terms/given.js';
import { fingerprintFields } from '../fingerprint.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import { expiryDay } from '../license-parts.js';
import { checkbox, facts, field } from '../parts.js';
import { bullets, taskPage } from './layout.js';
import type { Screen } from './layout.js';
import { money, shopLink } from './sales.js';
import { TERM_LABELS } from './words.js';

function planWords(name: string, { product, edition, days, expiry, seats }: SalesPlan): string {
  const parts = [
    [product, edition].filter(Boolean).join(' '),
    isGiven(days) && counted(Number(days), 'day'),
    expiry === 'never' && 'never expires',
    isGiven(seats) && counted(Number(seats), 'seat'),
  ];
  return `${name} (${parts.filter(Boolean).join(', ')})`;
}

function planField(
  { plans, typed }: Screen,
  isOffered: (plan: SalesPlan, name: string) => boolean,
  usual?: string,
): Html {
  const options = Object.entries(plans)
    .filter(([name, plan]) => !plan.addOn && isOffered(plan, name))
    .map(([name, plan]): [string, string] => [name, planWords(name, plan)]);
  // Where there is no usual plan, none may be taken by a slip.
  if (usual === undefined && options.length > 1) options.unshift(['', 'Choose a plan']);
  return html`<div>
    ${field({ name: 'plan', label: 'Plan', options, required: true, value: typed?.plan ?? usual })}
  </div>`;
}

export function issuePage(screen: Screen): Page {
  const { typed, plans } = screen;
  const hasPlans = Object.keys(plans).length > 0;
  const input = (name: 'licensee' | 'email' | 'seats' | 'expiry' | 'product', type: string, hint?: string): Html =>
    field({ name, label: TERM_LABELS[name], type, hint, value: typed?.[name] });
  const usual = hasPlans ? 'Leave it empty for the plan’s.' : undefined;
  return taskPage(
    screen,
    { title: 'Issue a license', route: 'issue', submit: 'Issue the license' },
    hasPlans ? planField(screen, () => true) : html`<div>${input('product', 'text')}</div>`,
    input('licensee', 'text'),
    input('email', 'email'),
    input('seats', 'number', usual),
    input('expiry', 'date', usual),
    checkbox('never', 'Never expires', typed?.never !== undefined),
    html`<div>
      ${field({ name: 'number', label: 'License number', hint: 'Leave it empty for a new one.', value: typed?.number })}
    </div>`,
    checkbox('send', 'Mail the license to the customer', !typed || typed.send !== undefined),
  );
}

export function salePage(screen: Screen, sale: Sale): Page {
  const { id, shop, name, email, charged, at, isSubscription, choices } = sale;
  return taskPage(
    screen,
    {
      title: 'Issue a license for this payment',
      route: 'issue',
      values: { purchase: id },
      submit: 'Issue the license',
    },
    facts([
      ['Buyer', name],
      ['Email', email],
      ['Amount', charged && money(charged)],
      ['Date', day(at)],
      [SHOP_NAMES[shop], html`<code>${id}</code> · ${shopLink(sale)}`],
    ]),
    planField(screen, (_, plan) => choices.includes(plan)),
    !email &&
      field({ name: 'email', label: 'Email', type: 'email', hint: 'The shop gave none.', value: screen.typed?.email }),
    bullets([
      'The buyer gets the license by mail.',
      isSubscription
        ? 'It follows the subscription: renewals extend it, and a refund ends it.'
        : 'A full refund revokes it.',
    ]),
  );
}

export function extendPage(screen: Screen, license: Profile): Page {
  const hasExpired = (license.daysLeft ?? 0) < 0;
  const hint = hasExpired ? 'They count from today, since it has expired.' : `They count from ${expiryDay(license)}.`;
  return taskPage(
    screen,
    { title: 'Extend the license', license, route: 'renew', submit: 'Extend' },
    field({ name: 'days', label: 'Days to add', type: 'number', required: true, hint, value: screen.typed?.days }),
  );
}

export function planPage(screen: Screen, license: Profile): Page {
  const { typed } = screen;
  const isOver = license.isTrial || (license.daysLeft ?? 0) < 0;
  const options: [string, string][] = [
    ['keep', `Keep it: ${license.expiresAt ? expiryDay(license) : 'never expires'}`],
    ['plan', 'Add the new plan’s time'],
  ];
  return taskPage(
    screen,
    { title: 'Change the plan', license, route: 'plan', submit: 'Review the change' },
    planField(screen, ({ trial, product }) => !trial && product === (license.product ?? product), license.plan),
    field({ name: 'time', label: TERM_LABELS.expiry, options, value: typed?.time ?? (isOver ? 'plan' : 'keep') }),
    field({
      name: 'seats',
      label: 'Seats',
      type: 'number',
      hint: 'Leave it empty for the plan’s.',
      value: typed?.seats,
    }),
  );
}

export function activatePage(screen: Screen, license: Profile): Page {
  const { typed } = screen;
  const { checkInDays, floatingMinutes } = license;
  const usual = checkInDays ? counted(checkInDays, 'day') : floatingMinutes && counted(floatingMinutes, 'minute');
  return taskPage(
    screen,
    { title: 'Activate offline', license, route: 'activate', submit: 'Activate and download' },
    html`<p>
      For a computer that cannot reach the service. It takes a seat, unless it has one. Send the customer the file that
      you get.
    </p>`,
    fingerprintFields(typed ?? {}, license.seatList),
    usual &&
      field({
        name: 'leaseDays',
        label: TERM_LABELS.leaseDays,
        type: 'number',
        hint: `If this is empty, the file runs for ${usual}.`,
        value: typed?.leaseDays,
      }),
  );
}
