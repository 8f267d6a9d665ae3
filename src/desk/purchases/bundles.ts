// A base plan with its add-ons -> the terms of one license.
import { withPlan } from '../../issuer/config/plans.js';
import type { SalesPlan } from '../../issuer/config/types.js';
import { lastMoment } from '../../issuer/terms/dates.js';
import { isGiven } from '../../issuer/terms/given.js';
import type { Terms } from '../../issuer/terms/types.js';
import { isSamePlan } from './matching.js';
import type { Sale } from './matching.js';

export interface Bundle {
  plan: SalesPlan;
  /** The sales of that plan. */
  base: Sale[];
  addOns: Sale[];
  /** Other base plans of the product were sold with it. */
  hasRivals: boolean;
}

/** One license that a purchase is owed. */
export interface Grant {
  number: string;
  terms: Terms;
  /** The name of its base plan. */
  plan: string | undefined;
  revoked: boolean;
  /** A subscription will extend it. */
  renews: boolean;
  /** Only a subscription's has it: whether it runs on a period that is not paid yet. */
  isCollecting?: boolean;
  /** It was cut short, or never ran, so there is nothing to mail. */
  isOver?: boolean;
  /** The shop's next event is likely to change it, so its mail can wait a little. */
  isTentative?: boolean | undefined;
}

export function paidUntil({ expiry }: Terms): number {
  return lastMoment(String(expiry ?? 'never'));
}

function seatsOf(sales: Sale[]): number {
  return sales.reduce((sum, { plan, line }) => sum + Number(plan.seats ?? 0) * line.quantity, 0);
}

/** Of several base plans, the one that is `held` stays. Otherwise the last line's counts. */
export function bundleOf(sales: Sale[], product: string, held?: SalesPlan): Bundle | undefined {
  const own = sales.filter(({ plan }) => plan.product === product);
  const bases = own.filter(({ plan }) => !plan.addOn);
  const chosen = bases.find(({ plan }) => held && isSamePlan(plan, held)) ?? bases.at(-1);
  if (!chosen) return undefined;
  const base = bases.filter(({ plan }) => isSamePlan(plan, chosen.plan));
  const addOns = own.filter(({ plan }) => plan.addOn);
  return { plan: chosen.plan, base, addOns, hasRivals: base.length < bases.length };
}

/** By product. */
export function bundlesOf(sales: Sale[]): Map<string, Bundle> {
  const bundles = new Map<string, Bundle>();
  for (const { plan } of sales) {
    const bundle = bundleOf(sales, plan.product);
    if (bundle) bundles.set(plan.product, bundle);
  }
  return bundles;
}

/** A plan without seats runs on any number of machines, which an add-on must not take away. */
export function termsOf({ plan, base, addOns }: Bundle, own: Terms): Terms {
  const gained = addOns.flatMap((sale) => Object.entries(sale.plan.features ?? {}));
  return withPlan(plan, {
    ...own,
    seats: isGiven(plan.seats) ? seatsOf([...base, ...addOns]) : undefined,
    features: Object.fromEntries(gained.filter(([, value]) => isGiven(value) && value !== false)),
  });
}

/** Whether it lacks a seat or feature that the other has. */
export function isLess(bundle: Bundle, other: Bundle): boolean {
  const [after, before] = [termsOf(bundle, {}), termsOf(other, {})];
  const lost = Object.keys(before.features ?? {}).some((name) => after.features?.[name] === undefined);
  return lost || Number(after.seats ?? Infinity) < Number(before.seats ?? Infinity);
}

/** Where a license cannot hold all that was sold. */
export function bundleNotes({ plan, base, hasRivals }: Bundle, number: string): string[] {
  const notes: string[] = [];
  const quantity = base.reduce((sum, { line }) => sum + line.quantity, 0);
  if (hasRivals) {
    notes.push(
      `Several plans of ${plan.product} were bought together, and license ${number} has one. Mark the others as add-ons in their plans, restart the service and run it again, or issue them yourself.`,
    );
  }
  if (quantity > 1 && !isGiven(plan.seats))
    notes.push(`${quantity} were bought of a plan that has no seats to multiply. Only license ${number} was issued.`);
  return notes;
}
