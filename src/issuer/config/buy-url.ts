// Where the customer of a license goes to buy or renew.
import type { License } from '../../format/terms/license.js';
import { isTrial } from '../../format/terms/trial.js';
import { recordedPlan } from '../ledger/purchases.js';
import type { Steps } from '../ledger/steps.js';
import type { Config } from './types.js';

/** A license on a plan has that plan's, or none. Any other takes the first of its edition, and a trial of its product. */
export function* buyUrlOf({ plans }: Config, license: License): Steps<string | undefined> {
  const name = yield* recordedPlan(license.number);
  const own = Object.entries(plans).find(([other]) => other === name)?.[1];
  if (own && !own.trial) return own.buyUrl;
  const offers = Object.values(plans).filter(
    ({ product, addOn, buyUrl }) => product === license.product && !addOn && buyUrl !== undefined,
  );
  if (isTrial(license)) return (offers.find(({ trial }) => trial) ?? offers[0])?.buyUrl;
  return offers.find(({ trial, edition }) => !trial && edition === license.edition)?.buyUrl;
}
