// Which plan each line of a payment is for.
import type { Config, SalesPlan } from '../config/types.js';
import type { Checkout, Line, Payment, Shop } from './facts.js';

/** By what named it. A purchase remembers its plans, so that it still renews and is refunded after they are withdrawn. */
export type KnownPlans = Record<string, SalesPlan>;

export interface Sale {
  plan: SalesPlan;
  line: Line;
}

export class PlanFinder {
  constructor(
    private readonly shop: Shop,
    private readonly config: Config,
    readonly known: KnownPlans,
  ) {}

  /** A subscription follows the plan as it is today. A single purchase keeps what was sold. */
  private find(key: string, today: SalesPlan | undefined, line: Line): SalesPlan | undefined {
    const plan = line.period ? (today ?? this.known[key]) : (this.known[key] ?? today);
    if (plan) this.known[key] = plan;
    return plan;
  }

  private byId(id: string | undefined, line: Line): SalesPlan | undefined {
    if (id === undefined) return undefined;
    return this.find(
      `id ${id}`,
      Object.values(this.config.plans).find((plan) => plan[this.shop]?.includes(id)),
      line,
    );
  }

  private byName(name: string | undefined, line: Line): SalesPlan | undefined {
    if (name === undefined) return undefined;
    return this.find(
      `plan ${name}`,
      Object.hasOwn(this.config.plans, name) ? this.config.plans[name] : undefined,
      line,
    );
  }

  /** A line's own price decides. Only if none does is the checkout's word taken, for the first line. */
  salesOf(payment: Payment, checkout: Checkout | undefined): Sale[] {
    const priced = payment.lines.flatMap((line) => {
      const plan = this.byId(line.price, line);
      return plan ? [{ plan, line }] : [];
    });
    const line = payment.lines.find(({ period }) => period) ?? (checkout ? undefined : payment.lines[0]);
    if (priced.length > 0 || !line) return priced;
    const plan =
      this.byName(payment.plan ?? checkout?.plan, line) ??
      this.byId(payment.paymentLink ?? checkout?.paymentLink, line);
    return plan ? [{ plan, line }] : [];
  }
}
