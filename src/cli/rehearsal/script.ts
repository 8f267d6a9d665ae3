// What is sold in a rehearsal, and through which shop.
import { planNamed } from '../../issuer/config/plans.js';
import { SHOPS } from '../../issuer/config/shops.js';
import type { Shop } from '../../issuer/config/shops.js';
import type { Config, SalesPlan } from '../../issuer/config/types.js';
import { isGiven } from '../../issuer/terms/given.js';
import { misuse } from '../usage.js';

export interface Script {
  name: string;
  plan: SalesPlan;
  shop: Shop;
  item: string;
  /** The vendor's, with an id and a sender where it has none yet. */
  config: Config;
}

/** Digits, which every shop's ids may be. */
const MADE_UP_ID = '999999999999';

export function isSoldAlone({ trial, addOn }: SalesPlan): boolean {
  return !trial && !addOn;
}

/** Only a subscription can say how long such a plan runs. */
export function needsSubscription({ days, expiry }: SalesPlan): boolean {
  return !isGiven(days) && !isGiven(expiry);
}

function firstForSale({ plans }: Config, shops: Shop[]): string {
  const sold = Object.entries(plans).filter(([, plan]) => isSoldAlone(plan));
  const [name] = sold.find(([, plan]) => shops.some((shop) => plan[shop]?.length)) ?? sold[0] ?? [];
  return name ?? misuse('There is no plan to sell. Add one to licsign.json, or start with `licsign init`.');
}

export function scriptFor(config: Config, chosen: { plan?: string; shop?: Shop }): Script {
  const name = chosen.plan ?? firstForSale(config, chosen.shop ? [chosen.shop] : SHOPS);
  const plan = planNamed(config, name);
  if (!isSoldAlone(plan)) misuse(`The plan ${name} is a trial or an add-on, which nobody buys alone. Name another.`);
  const shop = chosen.shop ?? SHOPS.find((listed) => plan[listed]?.length) ?? 'stripe';
  // Lemon Squeezy sends its ids as numbers, so no other text can arrive.
  const item = plan[shop]?.find((id) => shop !== 'lemonsqueezy' || /^[1-9]\d*$/.test(id)) ?? MADE_UP_ID;
  const plans = { ...config.plans, [name]: { ...plan, [shop]: [item] } };
  const mail = { ...config.mail, from: config.mail.from ?? 'licenses@example.com' };
  return { name, plan, shop, item, config: { ...config, plans, mail } };
}
