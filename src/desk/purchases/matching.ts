// Which plan each line or item is for.
import type { Config, SalesPlan } from '../../issuer/config/types.js';
import { isChosenByPlace } from './facts.js';
import type { Fact, Line, PlanHints, Shop } from './facts.js';

/** By what named it. A purchase remembers its plans, so that it still renews and is refunded after they are withdrawn. */
export type KnownPlans = Record<string, SalesPlan>;

export interface Sale {
  plan: SalesPlan;
  line: Line;
}

export interface Match {
  sales: Sale[];
  /** The lines that fit no plan. */
  strays: Line[];
  /** The sale that rests only on what a buyer could have set. */
  unproven?: Sale | undefined;
  /** The price of the line that the checkout's plan is for. */
  namedPrice?: string | undefined;
  /** Several lines could be for the checkout's plan, so the quantity of none was used. */
  isUncounted?: boolean | undefined;
}

export interface Hints extends PlanHints {
  /** The price that the checkout's plan is known to be for. */
  namedPrice?: string | undefined;
}

/** For a payment that 0.2.0 stored, that is the first line's. */
export function placedPrice(fact: Fact, lines: Line[]): string | undefined {
  return isChosenByPlace(fact) ? lines[0]?.price : undefined;
}

/** A remembered plan is a copy for each of its ids. */
export function isSamePlan(left: SalesPlan, right: SalesPlan): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}

/** Paddle.js takes `custom_data` from the page. Stripe's metadata needs the vendor's key, and the others' is not read. */
export function buyerSetsMetadata(shop: Shop): boolean {
  return shop === 'paddle';
}

export class PlanFinder {
  constructor(
    private readonly shop: Shop,
    private readonly config: Config,
    readonly known: KnownPlans,
    /** The plan that the vendor chose for the purchase. */
    private readonly chosen?: string,
  ) {}

  /** Undefined for a remembered plan that has changed since. */
  nameOf(plan: SalesPlan): string | undefined {
    return Object.entries(this.config.plans).find(([, today]) => isSamePlan(today, plan))?.[0];
  }

  private isBuyersWord(name: string | undefined): boolean {
    return buyerSetsMetadata(this.shop) && (name === undefined || name !== this.chosen);
  }

  /** A subscription follows the plan as it is today. A single purchase keeps what was sold. */
  private find(key: string, today: SalesPlan | undefined, recurs: boolean): SalesPlan | undefined {
    const plan = recurs ? (today ?? this.known[key]) : (this.known[key] ?? today);
    if (plan) this.known[key] = plan;
    return plan;
  }

  private listing(id: string | undefined): SalesPlan | undefined {
    return Object.values(this.config.plans).find((plan) => id !== undefined && plan[this.shop]?.includes(id));
  }

  byId(id: string | undefined, recurs: boolean): SalesPlan | undefined {
    if (id === undefined) return undefined;
    const key = `id ${id}`;
    const today = this.listing(id);
    // What was sold as a license of its own stays one, though its plan is now an add-on.
    const bases = Object.entries(this.known).filter(([, plan]) => plan.product === today?.product && !plan.addOn);
    const standsAlone = today?.addOn && bases.length === 1 && bases[0]?.[0] === key;
    return this.find(key, standsAlone ? { ...today, addOn: false } : today, recurs);
  }

  private byName(name: string | undefined, recurs: boolean): SalesPlan | undefined {
    if (name === undefined) return undefined;
    const key = `plan ${name}`;
    const today = Object.hasOwn(this.config.plans, name) ? this.config.plans[name] : undefined;
    // A buyer must not get a plan that has its prices by paying another one.
    if (this.isBuyersWord(name) && today?.[this.shop]?.length && !this.known[key]) return undefined;
    return this.find(key, today, recurs);
  }

  private isAddOnToday({ plan, line }: Sale): boolean {
    return (this.listing(line.price) ?? plan).addOn ?? false;
  }

  /** Today's plans say which line is the add-on. What was sold as a license stays one if it has no base to join. */
  private inTodaysRoles(sales: Sale[]): Sale[] {
    return sales.map((sale) => {
      const hasBase = sales.some((other) => other.plan.product === sale.plan.product && !this.isAddOnToday(other));
      const isChanged = hasBase && this.isAddOnToday(sale) !== (sale.plan.addOn ?? false);
      return isChanged ? { ...sale, plan: { ...sale.plan, addOn: this.isAddOnToday(sale) } } : sale;
    });
  }

  /** A line's own price decides. Only if none is a base plan's is the checkout's word taken, for one other line. */
  match(lines: Line[], hints: Hints, recurs: boolean): Match {
    const listed: Sale[] = [];
    const strays: Line[] = [];
    for (const line of lines) {
      const plan = this.byId(line.price, recurs);
      if (plan) listed.push({ plan, line });
      else strays.push(line);
    }
    const sales = this.inTodaysRoles(listed);
    const named = strays.find(({ price }) => price !== undefined && price === hints.namedPrice);
    const line = named ?? strays[0];
    if (!line || sales.some((sale) => !this.isAddOnToday(sale))) return { sales, strays };
    const plan = this.byName(hints.plan, recurs) ?? this.byId(hints.paymentLink, recurs);
    if (!plan || (plan.addOn && sales.some((sale) => !sale.plan.addOn))) return { sales, strays };
    const isCertain = named !== undefined || strays.length === 1;
    const sale = { plan, line: isCertain ? line : { ...line, quantity: 1 } };
    return {
      sales: this.inTodaysRoles([sale, ...sales]),
      strays: strays.filter((stray) => stray !== line),
      unproven: this.isBuyersWord(hints.plan) ? sale : undefined,
      namedPrice: isCertain ? line.price : undefined,
      isUncounted: !isCertain,
    };
  }
}
