// What lies ahead for a license, and what its customer can do about it.
import type { CustomerView } from '../../../desk/customers.js';
import type { Billing } from '../../../desk/purchases/billing.js';
import { endOfGrace } from '../../../format/terms/period.js';
import { isTrial } from '../../../format/terms/trial.js';
import type { Vendor } from '../../../issuer/config/types.js';
import { supportUrl } from '../../../issuer/config/vendor.js';
import { ENDING_DAYS } from '../../../issuer/ledger/selection.js';
import { counted, day } from '../../../issuer/messages/readable.js';
import { html } from '../html.js';
import type { Content, Html } from '../html.js';
import { expiryDay } from '../license-parts.js';
import { contactLink } from '../look.js';
import { card, linkButton } from '../parts.js';
import type { Tone } from '../parts.js';

type Way = [label: string, url: string | undefined];

export interface Outlook {
  /** None when all is well. */
  tone?: Tone;
  title: string;
  text: string;
  /** The best first. One without an address is left out. */
  ways: Way[];
  /** Starts the sentence that sends the customer to the vendor, when no way is left. */
  otherwise: string;
}

/** A purchase extends no license, so whoever is sent to buy is told so. */
function newKeyWords({ buyUrl }: CustomerView, app: string): string {
  return buyUrl ? ` A new license starts on the day you buy it, and has a new key to enter in ${app}.` : '';
}

function ofTrial({ summary, buyUrl }: CustomerView, app: string): Outlook {
  const buying = {
    text: `Buy a license to keep using ${app}.${buyUrl ? ' It comes with a key to enter there.' : ''}`,
    ways: [['Buy a license', buyUrl]] as Way[],
    otherwise: 'To buy one',
  };
  const { status, daysLeft } = summary;
  if (status === 'expired' || status === 'grace')
    return { tone: 'caution', title: `Your trial ended on ${expiryDay(summary)}`, ...buying };
  const title = daysLeft === 0 ? 'Your trial ends within a day' : `${counted(daysLeft ?? 0, 'day')} left in your trial`;
  return { tone: 'info', title, ...buying };
}

/** Undefined while nothing is to be done. */
function ofFixedTerm(view: CustomerView, app: string): Outlook | undefined {
  const { summary, buyUrl } = view;
  const { status, daysLeft } = summary;
  const renewing = (title: string, text: string): Outlook => ({
    tone: 'caution',
    title,
    text: text + newKeyWords(view, app),
    ways: [['Buy a new license', buyUrl]],
    otherwise: 'To renew',
  });
  const expired = `Your license expired on ${expiryDay(summary)}`;
  if (status === 'expired') return renewing(expired, 'It no longer runs.');
  if (status === 'grace') return renewing(expired, `You can still use ${app} until ${day(endOfGrace(summary))}.`);
  if (daysLeft === null || daysLeft > ENDING_DAYS) return undefined;
  const title = `Your license expires ${daysLeft === 0 ? 'within a day' : `in ${counted(daysLeft, 'day')}`}`;
  return renewing(title, `You can use ${app} until ${expiryDay(summary)}.`);
}

function ofSubscription(view: CustomerView, billing: Billing, app: string, { billingUrl }: Vendor): Outlook {
  const { summary, buyUrl, now } = view;
  const isOver = summary.status === 'expired';
  const manage: Way = ['Manage billing', billingUrl];
  const again: Way = ['Subscribe again', buyUrl];
  const isInGrace = summary.status === 'grace';
  const runs = `You can use ${app} until ${isInGrace ? day(endOfGrace(summary)) : expiryDay(summary)}.`;
  if (billing.state === 'ends') {
    const ending = { tone: 'caution' as const, otherwise: 'To subscribe again' };
    // While it runs, a second subscription would be paid for twice.
    if (!isOver && !isInGrace) {
      const [text, way] = billingUrl ? [runs, manage] : [runs + newKeyWords(view, app), again];
      return { ...ending, title: 'Your subscription will not renew', text, ways: [way] };
    }
    const text = (isOver ? 'Its license no longer runs.' : runs) + newKeyWords(view, app);
    return { ...ending, title: `Your subscription ended on ${expiryDay(summary)}`, text, ways: [again, manage] };
  }
  const paying = { ways: [manage], otherwise: 'To change how you pay, or to cancel' };
  if (isOver) {
    const text = `No payment for the new period has arrived. Once it does, ${app} runs again.${newKeyWords(view, app)}`;
    return { ...paying, tone: 'caution', title: 'Your subscription was not renewed', text, ways: [manage, again] };
  }
  if (billing.state === 'collecting' || billing.until < now) {
    const text = `It renews once the payment arrives. ${runs} If a payment failed, check your billing details.`;
    return { ...paying, tone: 'info', title: 'Your subscription is waiting for a payment', text };
  }
  const text = 'It renews automatically, and your key stays the same.';
  return { ...paying, title: `Your subscription renews on ${day(billing.until)}`, text };
}

export function outlookOf(view: CustomerView, vendor: Vendor): Outlook | undefined {
  const { summary, billing, buyUrl } = view;
  const app = summary.product ?? 'the app';
  if (summary.revoked) {
    return {
      tone: 'bad',
      title: 'This license was revoked',
      text: 'It no longer runs. If you did not expect that, get in touch and give the license number below.',
      ways: [
        ['Contact support', supportUrl(vendor)],
        ['Buy a new license', buyUrl],
        // Revoking does not stop the shop's bills.
        ['Manage billing', billing && billing.state !== 'ends' ? vendor.billingUrl : undefined],
      ],
      otherwise: 'For help',
    };
  }
  if (!summary.expiresAt) return undefined;
  if (billing) return ofSubscription(view, billing, app, vendor);
  return isTrial(summary) ? ofTrial(view, app) : ofFixedTerm(view, app);
}

export function outlookCard({ tone, title, text, ways, otherwise }: Outlook, vendor: Vendor): Html {
  const buttons: Content[] = ways
    .flatMap(([label, url]) => (url === undefined ? [] : { label, url }))
    .map(({ label, url }, place) => linkButton(url, label, place === 0 && tone ? '' : 'plain'));
  if (buttons.length === 0)
    return card({ tone, title, lead: html`${text} ${otherwise}, contact ${contactLink(vendor)}.` });
  return card({ tone, title, lead: text, aside: html`<div class="actions">${buttons}</div>` });
}
