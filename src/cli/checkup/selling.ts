// Whether a payment would find its plan, and a buyer the vendor.
import { quote } from '../../format/errors.js';
import { SHOP_NAMES, SHOPS } from '../../issuer/config/shops.js';
import type { Shop } from '../../issuer/config/shops.js';
import type { Config } from '../../issuer/config/types.js';
import { lastMoment } from '../../issuer/terms/dates.js';
import { isGiven } from '../../issuer/terms/given.js';
import { isSoldAlone, needsSubscription } from '../rehearsal/script.js';
import { ID_TO_REPLACE, secretVariable, SHOP_GUIDES, webhookAddress } from '../starter/shops.js';
import { variable } from '../variables.js';
import { failure, ok, warning } from './findings.js';
import type { Verdict } from './findings.js';

/** What a shop shows beside the right id or secret, and what is easily copied in its place. */
const WRONG_IDS: Record<Shop, RegExp> = {
  stripe: /^prod_|^https?:/,
  paddle: /^pro_/,
  polar: /^polar_|^https?:/,
  lemonsqueezy: /\D/,
};
const WRONG_SECRETS = /^([srp]k_(live|test)_|we_|pdl_(live|sdbx)_apikey_|ntfset_|polar_[op]at_)/;

export function connectedShops(): Shop[] {
  return SHOPS.filter((shop) => variable(secretVariable(shop)));
}

export function* checkPlans({ plans }: Config): Iterable<Verdict> {
  const named = Object.entries(plans);
  if (!named.some(([, plan]) => isSoldAlone(plan))) {
    const mend = 'Add one to licsign.json, or start with `licsign init`.';
    yield connectedShops().length > 0
      ? failure(`No plan is for sale, so a payment gives no license. ${mend}`)
      : warning(`No plan is for sale. ${mend}`);
    return;
  }
  const over = named.filter(([, { expiry }]) => isGiven(expiry) && lastMoment(String(expiry)) < Date.now());
  for (const [name] of over) yield failure(`The plan ${name} gives licenses that have expired. Move its expiry.`);
  if (over.length > 0) return;
  const described = named.map(([name, plan]) =>
    isSoldAlone(plan) && needsSubscription(plan) ? `${name} (by subscription only)` : name,
  );
  yield ok(`${described.join(', ')}.`);
}

export function* checkVendor({ vendor: { name, support } }: Config): Iterable<Verdict> {
  if (!name) yield warning('Pages and mail do not say who they are from. Set vendor.name in licsign.json.');
  if (!support) yield warning('A customer in trouble is not told whom to ask. Set vendor.support in licsign.json.');
  if (name && support) yield ok(`${name}, ${support}.`);
}

function* shopTroubles(shop: Shop, { plans }: Config, webhook: string): Iterable<Verdict> {
  const [title, idKind, secretName] = [SHOP_NAMES[shop], SHOP_GUIDES[shop].id, secretVariable(shop)];
  const secret = variable(secretName);
  const listed = Object.entries(plans).flatMap(([name, plan]) => (plan[shop] ?? []).map((id) => ({ name, plan, id })));
  if (!secret) {
    yield failure(
      `A plan is sold in ${title}, whose events would be turned away. Add a webhook at ${webhook}, and set ${secretName} to its signing secret.`,
    );
  } else if (WRONG_SECRETS.test(secret)) {
    yield failure(`${secretName} holds an API key or an id. Set it to the webhook's signing secret.`);
  }
  for (const { name, id } of listed.filter(({ id }) => id === ID_TO_REPLACE || WRONG_IDS[shop].test(id))) {
    yield failure(`plans.${name}.${shop} has ${quote(id)}, which is no ${idKind}. Put ${title}'s there.`);
  }
  if (listed.length === 0) {
    const mend = `List your ${idKind} under "${shop}" in its plan.`;
    yield shop === 'stripe' || shop === 'paddle'
      ? warning(
          `No plan lists an id of ${title}, so a payment gives a license only if it names a licsign_plan. ${mend}`,
        )
      : failure(`No plan lists an id of ${title}, so a payment gives no license. ${mend}`);
  }
  const sellsPriceOnce = listed.some(({ plan, id }) => !needsSubscription(plan) && !id.startsWith('plink_'));
  if (shop === 'stripe' && sellsPriceOnce && !variable('LICSIGN_STRIPE_KEY')) {
    yield warning(
      "Stripe's event for a one-time payment names no price, so one without an invoice finds no plan. Set LICSIGN_STRIPE_KEY to a restricted key that may read Checkout Sessions.",
    );
  }
}

export function* checkShops(config: Config, publicUrl: string | undefined): Iterable<Verdict> {
  const isListed = (shop: Shop): boolean => Object.values(config.plans).some((plan) => plan[shop]?.length);
  const used = SHOPS.filter((shop) => connectedShops().includes(shop) || isListed(shop));
  if (used.length === 0)
    yield ok('None is connected, so you issue each license. `licsign init --shop` lists the steps.');
  for (const shop of used) {
    const webhook = webhookAddress(shop, publicUrl);
    const troubles = [...shopTroubles(shop, config, webhook)];
    yield* troubles.length > 0 ? troubles : [ok(`${SHOP_NAMES[shop]}'s events are taken at ${webhook}.`)];
  }
  if (config.shops.allowTestEvents) {
    yield warning('A test payment gives a real license. Remove shops.allowTestEvents before you sell.');
  }
}
