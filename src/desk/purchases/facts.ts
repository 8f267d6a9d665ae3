// What a shop's event says, in the same words for every shop. Only this is stored, not the event.
// Stored facts are never rewritten, so every part that is added must be optional. Only `email` and `name` may hold
// personal data, since those are what `forget` erases.
import type { Shop } from '../../issuer/config/shops.js';

export type { Shop };

interface Said {
  /** The shop's id for the thing that it is about. */
  id: string;
  /** When, in milliseconds. */
  at: number;
  /** The ids by which other events find it: payment intents, charges, invoices, transactions or a customer. */
  refs: string[];
  /** An id that leads to its purchase, and that other payments share. */
  via?: string | undefined;
}

interface Buyer {
  email?: string | undefined;
  name?: string | undefined;
  /** The name is that of a business. */
  isBusiness?: boolean | undefined;
}

/** The shop's ids for a buyer of whom other events tell. */
interface BuyerIds {
  customer?: string | undefined;
  business?: string | undefined;
}

/** How a checkout names its plan, where a price does not. */
export interface PlanHints {
  plan?: string | undefined;
  paymentLink?: string | undefined;
}

interface CheckedOut {
  /** The id that the shop puts in the address of the success page. */
  receipt?: string | undefined;
}

export interface Period {
  start: number;
  end: number;
}

export interface Line {
  /** The shop's id for the line, which a refund may name. */
  id?: string | undefined;
  price?: string | undefined;
  quantity: number;
  /** Only for a period of a subscription. In Stripe, each item may have its own. */
  period?: Period | undefined;
  /** It settles a change in the middle of a period. */
  proration?: boolean | undefined;
}

/** For people to read. No rule goes by it. */
export interface Money {
  /** In the currency's smallest unit. */
  amount: number;
  currency: string;
}

export interface Payment extends Said, Buyer, BuyerIds, PlanHints, CheckedOut {
  kind: 'payment';
  /** The subscription, or else the payment itself. Without it, `via` finds the purchase. */
  purchase?: string | undefined;
  lines: Line[];
  /** Unused time that it gives back. */
  credits?: Line[] | undefined;
  /** It bills a change. Its lines may be for a part of a period, even if they are not prorated. */
  isChange?: boolean | undefined;
  /** The shop left lines out. */
  cutOff?: boolean | undefined;
  /** Where the lines may not show a subscription's period: it pays for the one that holds this moment. */
  paysFor?: { moment: number; proration: boolean } | undefined;
  /** A checkout whose items are to be fetched from the shop, or with `fetched`, were. */
  lookup?: { checkout: string; fetched: boolean } | undefined;
  total?: number | undefined;
  charged?: Money | undefined;
  test: boolean;
}

/** A subscription's checkout, or an order that is not paid yet. Its payments come as events of their own. */
export interface Checkout extends Said, Buyer, PlanHints, CheckedOut {
  kind: 'checkout';
  purchase: string;
  isPending?: boolean | undefined;
}

/** `unstarted` awaits its first payment. `running` is paid or being collected. `stopped` is paused, given up or ended. */
export type Status = 'unstarted' | 'trial' | 'running' | 'stopped';

/** The shop's word on a subscription. Its `refs`, if any, are names for its first payment. */
export interface SubscriptionState extends Said, Buyer, BuyerIds, PlanHints, CheckedOut {
  kind: 'subscription';
  purchase: string;
  renews: boolean;
  /** Ledgers of 0.2.0 hold none of what follows. */
  status?: Status | undefined;
  items?: Line[] | undefined;
  /** The items show no quantity, so the last one that was stated or ordered holds. */
  lacksQuantity?: boolean | undefined;
  /** As much of the current period as the shop states. */
  period?: Partial<Period> | undefined;
  /** A bill is overdue, or was when the shop stopped. */
  isOverdue?: boolean | undefined;
  stoppedAt?: number | undefined;
  /** The shop says that access ended at `stoppedAt`, whatever was paid. */
  withdrawn?: boolean | undefined;
  /** It is paused, and the shop says that the customer has it for free until then. */
  freeUntil?: number | undefined;
  /** Only its payments are paused. The shop does not say what the customer has meanwhile. */
  isOnHold?: boolean | undefined;
  /** It tells of the subscription's creation. */
  isFirst?: boolean | undefined;
  /** Marks of the state before and after, which put the changes of one second in order. */
  step?: { from: string; to: string } | undefined;
  test?: boolean | undefined;
}

/** A proration that waits for an invoice. After a subscription has ended, none may come. */
export interface Unbilled extends Said {
  kind: 'unbilled';
  purchase: string;
  line: Line;
  isCredit: boolean;
  deleted: boolean;
}

/** Says that its `refs` are one payment. A `loose` one is a paid invoice without prices, outside any subscription. */
export interface Link extends Said, Buyer {
  kind: 'link';
  loose: boolean;
  charged?: Money | undefined;
  test?: boolean | undefined;
}

/** The vendor's own word on which plan a purchase is for, where it fitted none. */
export interface Choice extends Said, Buyer {
  kind: 'choice';
  purchase: string;
  plan: string;
}

/** A person, or with `isBusiness` one of their businesses. */
export interface Customer extends Said, Buyer {
  kind: 'customer';
}

export interface MoneyBack extends Said {
  kind: 'money-back';
  cause: 'refund' | 'credit' | 'dispute';
  /** `open` may still go either way. `void` was refused, won or reversed, or it failed. */
  state: 'open' | 'partial' | 'full' | 'void';
  amount?: number | undefined;
  /** How much of the payment has gone back so far, from 0 to 1, where the shop gives a running sum. */
  share?: number | undefined;
  /** If it was made before the payment, the payment's `total` is what it left. */
  lowersTotal?: boolean | undefined;
  /** It undoes a credit of the same amount, and does not say which. */
  isReversal?: boolean | undefined;
  /** The lines that a partial refund covers whole. */
  lines?: string[] | undefined;
}

/** An event that came without its contents. */
export interface Thin extends Said {
  kind: 'thin';
}

export type Fact = Payment | Checkout | SubscriptionState | Unbilled | Link | Customer | MoneyBack | Thin | Choice;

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

/** A checkout, order or invoice that is not billed to a subscription. An order may still begin one. */
export function isOwnPurchase(fact: Fact): boolean {
  return fact.kind === 'payment' && fact.purchase === fact.id;
}

/** Of several lines, 0.2.0 chose by their place, and its licenses keep that choice. It stored no `credits`. */
export function isChosenByPlace(fact: Fact): boolean {
  return fact.kind === 'payment' && fact.credits === undefined;
}

export function receiptRef(receipt: string): string {
  return `receipt ${receipt}`;
}

/** Every id under which a fact is filed. */
export function anchorsOf(fact: Fact): string[] {
  const { refs, via, customer, business, receipt }: Said & BuyerIds & CheckedOut = fact;
  return [...new Set([...refs, via, customer, business, receipt && receiptRef(receipt)].flatMap((id) => id ?? []))];
}

/** The events of one act in a shop are never further apart than this. */
export const MOMENT = 10 * 60_000;

export function isNear(left: number, right: number): boolean {
  return Math.abs(left - right) <= MOMENT;
}
