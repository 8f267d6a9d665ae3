// Whose license it is.
import type { Terms } from '../../issuer/terms/types.js';
import { ofKind } from './facts.js';
import type { Fact, Shop } from './facts.js';
import { buyerSetsMetadata } from './matching.js';

/** `facts` are in order. */
export function buyerOf(shop: Shop, facts: Fact[]): Pick<Terms, 'email' | 'licensee'> {
  const own = facts.filter((fact) => fact.kind === 'payment' || fact.kind === 'subscription');
  const customers = ofKind(facts, 'customer');
  const people = customers.filter(({ isBusiness }) => !isBusiness);
  // A customer may have several businesses.
  const businessId = own.findLast(({ business }) => business)?.business;
  const businesses = customers.filter(({ id }) => id === businessId);
  const told = [...ofKind(facts, 'choice'), ...people, ...businesses, ...ofKind(facts, 'checkout'), ...own];

  const named = told.filter(({ name }) => name);
  const addressed = told.findLast(({ email }) => email);
  // An address in the checkout's own data is meant to differ from the payer's.
  const isChosen = buyerSetsMetadata(shop) && addressed?.kind === 'payment';
  // An invoice keeps the address that it was written with, however late it is paid.
  const corrected = isChosen ? undefined : people.findLast(({ email }) => email);
  return {
    email: (corrected ?? addressed)?.email,
    licensee: (named.findLast(({ isBusiness }) => isBusiness) ?? named.at(-1))?.name,
  };
}
