// What a shop's event says, in the same words for every shop. Only this is stored, not the event.

export type Shop = 'stripe' | 'paddle';

interface Said {
  /** The shop's id for the thing that it is about. */
  id: string;
  /** When, in milliseconds. */
  at: number;
  /** The ids by which other events find it: payment intents, charges, invoices, transactions or a customer. */
  refs: string[];
}

interface Buyer {
  email?: string | undefined;
  name?: string | undefined;
}

/** How a checkout names its plan, where a price does not. */
interface PlanHints {
  plan?: string | undefined;
  paymentLink?: string | undefined;
}

export interface Line {
  /** The shop's id for the line, which a refund may name. */
  id?: string | undefined;
  price?: string | undefined;
  quantity: number;
  /** Only for a period of a subscription. */
  period?: { start: number; end: number } | undefined;
}

export interface Payment extends Said, Buyer, PlanHints {
  kind: 'payment';
  /** The subscription, or else the payment itself. */
  purchase: string;
  customer?: string | undefined;
  lines: Line[];
  total?: number | undefined;
  test: boolean;
}

/** A subscription's checkout. Its payments come as events of their own. */
export interface Checkout extends Said, Buyer, PlanHints {
  kind: 'checkout';
  purchase: string;
}

export interface SubscriptionState extends Said {
  kind: 'subscription';
  purchase: string;
  renews: boolean;
}

/** Says that its `refs` are one payment. A `loose` one is a paid invoice outside any subscription. */
export interface Link extends Said {
  kind: 'link';
  loose: boolean;
}

export interface Customer extends Said, Buyer {
  kind: 'customer';
}

export interface MoneyBack extends Said {
  kind: 'money-back';
  cause: 'refund' | 'dispute';
  /** `open` may still go either way. `void` was refused, won or reversed. */
  state: 'open' | 'partial' | 'full' | 'void';
  amount?: number | undefined;
  /** The lines that a partial refund covers whole. */
  lines?: string[] | undefined;
}

export type Fact = Payment | Checkout | SubscriptionState | Link | Customer | MoneyBack;

export interface ShopEvent {
  shop: Shop;
  /** The same for each delivery of one event. */
  key: string;
  fact: Fact;
}

export function ofKind<Kind extends Fact['kind']>(facts: Fact[], kind: Kind): Extract<Fact, { kind: Kind }>[] {
  return facts.filter((fact): fact is Extract<Fact, { kind: Kind }> => fact.kind === kind);
}

/** Oldest first, in an order that never depends on how they arrived. */
export function inOrder(facts: Fact[]): Fact[] {
  const text = (fact: Fact): string => JSON.stringify([fact.id, fact]);
  return [...facts].sort((left, right) => left.at - right.at || (text(left) < text(right) ? -1 : 1));
}
