// Which plan a license is on. The ledger is told when the desk sells one; any other license is known by its terms.
import { DAY } from '../format/terms/dates.js';
import { endOf } from '../format/terms/period.js';
import { isTrial, isTrialEdition } from '../format/terms/trial.js';
import type { SalesPlan } from '../issuer/config/types.js';
import type { Unlisted } from '../issuer/ledger/catalog.js';
import { isGiven } from '../issuer/terms/given.js';

function featuresOf({ features }: SalesPlan): string[] {
  return Object.entries(features ?? {}).flatMap(([name, value]) => (isGiven(value) && value !== false ? name : []));
}

/** Seats are bought by the dozen and time is added, so neither rules a plan out. */
function fits(plan: SalesPlan, { entry }: Unlisted): boolean {
  const { license } = entry;
  return (
    !plan.addOn &&
    plan.product === license.product &&
    (plan.edition || undefined) === license.edition &&
    (plan.trial || isTrialEdition(plan.edition ?? '')) === isTrial(license) &&
    isGiven(plan.seats) === (license.seats !== undefined) &&
    isGiven(plan.checkInDays) === (entry.checkInDays !== undefined) &&
    isGiven(plan.floatingMinutes) === (entry.floatingMinutes !== undefined) &&
    featuresOf(plan).every((name) => name in license.features)
  );
}

function likeness(plan: SalesPlan, { entry: { license }, createdAt }: Unlisted): number {
  const days = Math.floor((endOf(license) - createdAt) / DAY);
  const sameLength = plan.expiry === license.expiry || Number(plan.days ?? NaN) === days;
  return featuresOf(plan).length + Number(Number(plan.seats) === license.seats) + Number(sameLength);
}

/** The plan that the ledger has stays, unless the terms have left it for another. */
export function planOf(plans: Record<string, SalesPlan>, license: Unlisted): string | undefined {
  const fitting = Object.entries(plans).filter(([, plan]) => fits(plan, license));
  if (license.entry.forgotten || fitting.some(([name]) => name === license.plan)) return license.plan;
  const [best] = fitting.sort(([, left], [, right]) => likeness(right, license) - likeness(left, license));
  return best?.[0] ?? license.plan;
}
