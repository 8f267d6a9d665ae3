// What each shop sends for one sale, cut down to the fields that the service reads, and signed as that shop signs.
import { randomBytes, randomInt, randomUUID } from 'node:crypto';
import { DAY } from '../../format/terms/dates.js';
import type { Shop } from '../../issuer/config/shops.js';
import { hmac } from '../../service/shops/signature.js';

export const BUYER = { name: 'Rehearsal Buyer', email: 'buyer@example.com' };

export interface Sale {
  /** The id that the plan lists. */
  item: string;
  isSubscription: boolean;
  /** In milliseconds, and a whole second. */
  paidAt: number;
  /** The success page takes it. */
  receipt: string;
}

export interface Webhook {
  type: string;
  body: object;
}

interface ShopPlayer {
  newReceipt(): string;
  webhooks(sale: Sale): Webhook[];
  headers(body: Buffer, secret: string, seconds: number): Record<string, string>;
}

const PERIOD = 30 * DAY;
const TOTAL = 4900;

const newId = (prefix: string): string => `${prefix}_${randomBytes(13).toString('hex')}`;
const iso = (time: number): string => new Date(time).toISOString();

const stripe: ShopPlayer = {
  newReceipt: () => newId('cs_test'),
  webhooks({ item, isSubscription, paidAt, receipt }) {
    const webhook = (type: string, object: object): Webhook => ({
      type,
      body: { id: newId('evt'), type, created: paidAt / 1000, livemode: true, data: { object } },
    });
    const isLink = item.startsWith('plink_');
    const [invoice, subscription] = [newId('in'), isSubscription ? newId('sub') : undefined];
    const period = { start: paidAt / 1000, end: (paidAt + PERIOD) / 1000 };
    return [
      webhook('checkout.session.completed', {
        id: receipt,
        mode: isSubscription ? 'subscription' : 'payment',
        payment_status: 'paid',
        payment_link: isLink ? item : null,
        customer_details: BUYER,
        invoice,
        subscription,
      }),
      webhook('invoice.paid', {
        id: invoice,
        billing_reason: isSubscription ? 'subscription_create' : 'manual',
        customer_email: BUYER.email,
        customer_name: BUYER.name,
        parent: subscription && { subscription_details: { subscription } },
        lines: { data: [{ pricing: { price_details: { price: isLink ? newId('price') : item } }, period }] },
        total: TOTAL,
      }),
    ];
  },
  headers: (body, secret, seconds) => ({
    'stripe-signature': `t=${seconds},v1=${hmac(secret, `${seconds}.`, body).toString('hex')}`,
  }),
};

const paddle: ShopPlayer = {
  newReceipt: () => newId('txn'),
  webhooks({ item, isSubscription, paidAt, receipt }) {
    const webhook = (type: string, data: object): Webhook => ({
      type,
      body: { event_id: newId('evt'), event_type: type, occurred_at: iso(paidAt), data },
    });
    const customer = newId('ctm');
    const recurring = {
      subscription_id: newId('sub'),
      billing_period: { starts_at: iso(paidAt), ends_at: iso(paidAt + PERIOD) },
    };
    return [
      webhook('customer.created', { id: customer, ...BUYER }),
      webhook('transaction.completed', {
        id: receipt,
        origin: 'web',
        customer_id: customer,
        items: [{ price: { id: item }, quantity: 1 }],
        details: { totals: { grand_total: String(TOTAL) } },
        ...(isSubscription && recurring),
      }),
    ];
  },
  headers: (body, secret, seconds) => ({
    'paddle-signature': `ts=${seconds};h1=${hmac(secret, `${seconds}:`, body).toString('hex')}`,
  }),
};

const polar: ShopPlayer = {
  newReceipt: randomUUID,
  webhooks({ item, isSubscription, paidAt, receipt }) {
    const period = { current_period_start: iso(paidAt), current_period_end: iso(paidAt + PERIOD) };
    const data = {
      id: randomUUID(),
      created_at: iso(paidAt),
      billing_reason: isSubscription ? 'subscription_create' : 'purchase',
      checkout_id: receipt,
      customer: BUYER,
      product_id: item,
      total_amount: TOTAL,
      ...(isSubscription && { subscription_id: randomUUID(), subscription: { product_id: item, ...period } }),
    };
    return [{ type: 'order.paid', body: { type: 'order.paid', timestamp: iso(paidAt), data } }];
  },
  headers(body, secret, seconds) {
    const id = randomUUID();
    const signature = hmac(secret, `${id}.${seconds}.`, body).toString('base64');
    return { 'webhook-id': id, 'webhook-timestamp': String(seconds), 'webhook-signature': `v1,${signature}` };
  },
};

const lemonsqueezy: ShopPlayer = {
  newReceipt: randomUUID,
  webhooks({ item, isSubscription, paidAt, receipt }) {
    const common = { user_name: BUYER.name, user_email: BUYER.email, created_at: iso(paidAt), updated_at: iso(paidAt) };
    const id = randomInt(1, 1e9);
    const webhook = (type: string, attributes: object): Webhook => ({
      type,
      body: { meta: { event_name: type }, data: { id: String(id), attributes: { ...common, ...attributes } } },
    });
    const bought = { variant_id: Number(item), quantity: 1 };
    const order = webhook('order_created', {
      status: 'paid',
      identifier: receipt,
      first_order_item: bought,
      total: TOTAL,
    });
    const subscription = webhook('subscription_created', {
      status: 'active',
      order_id: id,
      variant_id: bought.variant_id,
      first_subscription_item: { quantity: 1 },
      renews_at: iso(paidAt + PERIOD),
    });
    return isSubscription ? [order, subscription] : [order];
  },
  headers: (body, secret) => ({ 'x-signature': hmac(secret, '', body).toString('hex') }),
};

export const SHOP_PLAYERS: Record<Shop, ShopPlayer> = { stripe, paddle, polar, lemonsqueezy };
