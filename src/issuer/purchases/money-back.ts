// What became of one payment.
import { ofKind } from './facts.js';
import type { Fact, Line, MoneyBack, Payment } from './facts.js';

export interface Standing {
  isReturned(line: Line): boolean;
  /** For the vendor, about what changes nothing. */
  notes: string[];
}

/** Events of one second may come in any order. Of those, the later stage counts. */
const STAGES = ['open', 'partial', 'full', 'void'];

function latestOfEach(facts: MoneyBack[]): MoneyBack[] {
  const sorted = [...facts].sort(
    (left, right) => left.at - right.at || STAGES.indexOf(left.state) - STAGES.indexOf(right.state),
  );
  const latest = new Map<string, MoneyBack>();
  for (const fact of sorted) {
    // Nothing that is decided opens again.
    if (fact.state !== 'open' || !latest.has(fact.id)) latest.set(fact.id, fact);
  }
  return [...latest.values()];
}

export function standingOf(payment: Payment, facts: Fact[]): Standing {
  const own = ofKind(facts, 'payment').flatMap(({ id, refs }) => (id === payment.id ? refs : []));
  const linked = ofKind(facts, 'link').flatMap(({ refs }) => (refs.some((ref) => own.includes(ref)) ? refs : []));
  const ids = new Set([...own, ...linked]);
  const claims = latestOfEach(ofKind(facts, 'money-back').filter(({ refs }) => refs.some((ref) => ids.has(ref))));
  const partial = claims.filter(({ state }) => state === 'partial');
  const returned = partial.reduce((sum, { amount = 0 }) => sum + amount, 0);
  const isWhole =
    claims.some(({ state }) => state === 'full') || (returned > 0 && returned >= (payment.total ?? Infinity));

  const notes: string[] = [];
  if (!isWhole && partial.length > 0)
    notes.push(`Part of payment ${payment.id} was refunded. Revoke or change the license if you need to.`);
  if (!isWhole && claims.some(({ cause, state }) => cause === 'dispute' && state === 'open')) {
    notes.push(`Payment ${payment.id} is disputed. Nothing changes unless the dispute is lost.`);
  }
  return {
    notes,
    isReturned: ({ id }) => isWhole || partial.some(({ lines = [] }) => id !== undefined && lines.includes(id)),
  };
}
