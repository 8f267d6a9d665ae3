// What a vendor sets up in each shop.
import { SHOP_NAMES } from '../../issuer/config/shops.js';
import type { Shop } from '../../issuer/config/shops.js';
import { variableFor } from '../variables.js';

interface ShopGuide {
  /** The kind of id that a plan lists. */
  id: string;
  events: string;
  /** How the buyer gets to the success page, and what stands for the order there. */
  success: { setting: string; order: string };
}

export const SHOP_GUIDES: Record<Shop, ShopGuide> = {
  stripe: {
    id: 'price id',
    events:
      'checkout.session.completed, checkout.session.async_payment_succeeded, invoice.paid, invoice_payment.paid, invoiceitem.*, customer.subscription.*, customer.updated, charge.refunded, refund.failed, credit_note.*, charge.dispute.* (snapshot events, not thin ones)',
    success: { setting: "Set the checkout's success URL to", order: '{CHECKOUT_SESSION_ID}' },
  },
  paddle: {
    id: 'price id',
    events: 'transaction.completed, subscription.*, adjustment.*, customer.*, business.*',
    success: { setting: "On Paddle.js's checkout.completed, send the buyer to", order: 'TRANSACTION_ID' },
  },
  polar: {
    id: 'product id',
    events: 'order.paid, order.refunded, refund.updated, subscription.*, customer.updated',
    success: { setting: "Set the checkout's success URL to", order: '{CHECKOUT_ID}' },
  },
  lemonsqueezy: {
    id: 'variant id',
    events: 'order_created, order_refunded, and all that begin with subscription_',
    success: { setting: "Set the confirmation button's link to", order: '[order_identifier]' },
  },
};

/** Stands in a new plan until the vendor has the shop's own id. */
export const ID_TO_REPLACE = 'REPLACE_ME';

export function secretVariable(shop: Shop): string {
  return variableFor(`${shop}Secret`);
}

export function webhookAddress(shop: Shop, publicUrl: string = 'https://YOUR-ADDRESS'): string {
  return `${publicUrl}/v1/shops/${shop}`;
}

export function connectionSteps(shop: Shop, envFile: string, publicUrl: string = 'https://YOUR-ADDRESS'): string[] {
  const { id, events, success } = SHOP_GUIDES[shop];
  return [
    `To connect ${SHOP_NAMES[shop]}:`,
    `  1. Add a webhook at ${webhookAddress(shop, publicUrl)}`,
    `     with these events: ${events}`,
    `  2. Put its signing secret in ${envFile}, as ${secretVariable(shop)}.`,
    `  3. In licsign.json, list your ${id} under "${shop}" in its plan.`,
    `  4. ${success.setting} ${publicUrl}/thanks?order=${success.order}`,
  ];
}
