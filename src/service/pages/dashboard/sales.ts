// A shop's sale in words, and the way to it in the shop's own dashboard.
import type { Sale } from '../../../desk/purchases/sale.js';
import type { Money, Shop } from '../../../desk/purchases/facts.js';
import { isWithheld } from '../../../desk/receipts.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import { html } from '../html.js';
import type { Content } from '../html.js';
import { unseen } from '../parts.js';

/** Shops count in a currency's smallest unit. `Intl` knows what is usually shown, which is not always that. */
const NO_DECIMALS = /^(BIF|CLP|DJF|GNF|JPY|KMF|KRW|MGA|PYG|RWF|VND|VUV|XAF|XOF|XPF)$/;
const THREE_DECIMALS = /^(BHD|JOD|KWD|OMR|TND)$/;

export function money({ amount, currency }: Money): string {
  const units = NO_DECIMALS.test(currency) ? 1 : THREE_DECIMALS.test(currency) ? 1000 : 100;
  return (amount / units).toLocaleString('en-US', { style: 'currency', currency });
}

function stripeUrl({ id, refs, isSubscription, test }: Sale): string {
  const base = `https://dashboard.stripe.com${test ? '/test' : ''}`;
  if (isSubscription) return `${base}/subscriptions/${encodeURIComponent(id)}`;
  const payment = refs.find((ref) => ref.startsWith('pi_'));
  return payment ? `${base}/payments/${encodeURIComponent(payment)}` : `${base}/search?query=${encodeURIComponent(id)}`;
}

const URLS: Record<Shop, (sale: Sale) => string> = {
  stripe: stripeUrl,
  paddle: ({ id, isSubscription, test }) =>
    `https://${test ? 'sandbox-' : ''}vendors.paddle.com/${isSubscription ? 'subscriptions' : 'transactions'}-v2/${encodeURIComponent(id)}`,
  polar: ({ id, isSubscription }) =>
    `https://polar.sh/to/dashboard/sales/${isSubscription ? 'subscriptions/' : ''}${encodeURIComponent(id)}`,
  // It documents no address for a single order.
  lemonsqueezy: () => 'https://app.lemonsqueezy.com/orders',
};

export function shopLink(sale: Sale): Content {
  const url = URLS[sale.shop](sale);
  if (isWithheld(decodeURIComponent(url))) return undefined;
  return html`<a class="outward" href="${url}" target="_blank" rel="noreferrer"
    >Open in ${SHOP_NAMES[sale.shop]}${unseen(`${sale.id}, in a new tab`)}</a
  >`;
}
