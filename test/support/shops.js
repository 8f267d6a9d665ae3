// Shops' events, cut down to what matters, and signed as the shops sign them.
import { createHmac } from 'node:crypto';
import Stripe from 'stripe';
import { PLANS, startService } from './service.js';

export const SECRETS = { stripeSecret: 'whsec_example', paddleSecret: 'pdl_example' };
export const SHOP_PLANS = {
  ...PLANS,
  pro: { ...PLANS.pro, stripe: ['price_pro', 'plink_pro'], paddle: ['pri_pro'] },
  lite: {
    product: 'Atlas',
    edition: 'Lite',
    days: 30,
    features: { view: true },
    stripe: ['price_lite'],
    paddle: ['pri_lite'],
  },
};
export const seconds = (day) => Date.parse(day) / 1000;

export function signatureOf(
  shop,
  payload,
  { time = Math.floor(Date.now() / 1000), secret = SECRETS[`${shop}Secret`] } = {},
) {
  if (shop === 'stripe') return Stripe.webhooks.generateTestHeaderString({ payload, secret, timestamp: time });
  return `ts=${time};h1=${createHmac('sha256', secret).update(`${time}:${payload}`).digest('hex')}`;
}

/** Gives the HTTP status. */
export async function deliver(url, event, sign = signatureOf) {
  const shop = event.event_type ? 'paddle' : 'stripe';
  const body = JSON.stringify(event, null, 1);
  const headers = { 'content-type': 'application/json', [`${shop}-signature`]: sign(shop, body) };
  const response = await fetch(`${url}/v1/shops/${shop}`, { method: 'POST', headers, body });
  await response.arrayBuffer();
  return response.status;
}

export async function startShop(acme, { config, ...options } = {}) {
  const service = await startService(acme, { ...SECRETS, config: { plans: SHOP_PLANS, ...config }, ...options });
  return {
    ...service,
    deliver: (event, sign) => deliver(service.url, event, sign),
    licenses: async () => (await service.admin('GET', '')).licenses,
    attention: () => service.send('GET', '/v1/admin/attention', undefined, service.authorized),
  };
}

let events = 0;
export const stripe = (type, object, day = '2030-01-01') => ({
  id: `evt_${++events}`,
  type,
  livemode: true,
  created: seconds(day),
  data: { object },
});
export const paddle = (type, data, day = '2030-01-01') => ({
  event_id: `evt_${++events}`,
  event_type: type,
  occurred_at: `${day}T00:00:00.000000Z`,
  data,
});

export const session = (more, type = 'completed') =>
  stripe(`checkout.session.${type}`, {
    id: 'cs_1',
    mode: 'payment',
    payment_status: 'paid',
    payment_intent: 'pi_1',
    metadata: { licsign_plan: 'pro' },
    customer_details: { email: 'ann@example.com', name: 'Ann Example' },
    ...more,
  });

/** In the shape of API version 2025-03-31 and later. */
export const invoice = (id, from, to, { price = 'price_pro', quantity = 1, day = from } = {}) =>
  stripe(
    'invoice.paid',
    {
      id,
      customer_email: 'ann@example.com',
      parent: { subscription_details: { subscription: 'sub_1' } },
      lines: {
        data: [
          {
            amount: 900,
            quantity,
            period: { start: seconds(from), end: seconds(to) },
            pricing: { price_details: { price } },
          },
        ],
      },
    },
    day,
  );

export const refund = (paymentIntent, refunded = true) =>
  stripe('charge.refunded', { id: `ch_${paymentIntent}`, payment_intent: paymentIntent, refunded });
export const paidBy = (id, paymentIntent) =>
  stripe('invoice_payment.paid', { id: `inpay_${id}`, invoice: id, payment: { payment_intent: paymentIntent } });

export const transaction = (id, from, to, price = 'pri_pro') =>
  paddle(
    'transaction.completed',
    {
      id,
      customer_id: 'ctm_1',
      subscription_id: to && 'sub_p',
      billing_period: to && { starts_at: from, ends_at: to },
      items: [{ price: { id: price }, quantity: 2 }],
      details: { totals: { grand_total: '100' } },
    },
    from,
  );

export const customer = (email, day) => paddle('customer.updated', { id: 'ctm_1', email }, day);
