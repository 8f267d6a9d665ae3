// What a subscription will do next, as its customer is told.
import type { Config } from '../../issuer/config/types.js';
import { purchaseOf } from '../../issuer/ledger/purchases.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { paidUntil } from './bundles.js';
import { outcomeOf } from './settle.js';

export interface Billing {
  /** `collecting` has begun a period that is not paid yet. */
  state: 'renews' | 'collecting' | 'ends';
  /** The end of the shop's period. The vendor may have let the license run longer. */
  until: number;
}

/** Undefined for a license that no subscription pays for. */
export function* billingOf(config: Config, number: string): Steps<Billing | undefined> {
  const purchase = yield* purchaseOf(number);
  if (purchase === undefined) return undefined;
  const grant = (yield* outcomeOf({ config }, purchase)).grants.find((one) => one.number === number);
  if (grant?.isCollecting === undefined) return undefined;
  const going = grant.isCollecting ? 'collecting' : 'renews';
  return { state: grant.renews ? going : 'ends', until: paidUntil(grant.terms) };
}
