// A change counts at once, before it is paid for. This takes it back if the shop then gives up collecting.
import { bundlesOf, isLess } from './bundles.js';
import { isNear, MOMENT } from './facts.js';
import { holdingsOf, withoutLapsed } from './holdings.js';
import type { Holding, Word } from './holdings.js';
import { isSamePlan } from './matching.js';
import type { Paid } from './payments.js';
import type { Life, Span } from './spans.js';
import type { State } from './states.js';

/** The states since the shop gave up, if that is how the subscription stands. */
function givenUp(states: State[]): State[] {
  const lastRunning = states.findLastIndex(({ status }) => status !== 'stopped');
  const wasOverdue = states.slice(Math.max(lastRunning, 0)).some(({ isOverdue }) => isOverdue);
  return wasOverdue ? states.slice(lastRunning + 1) : [];
}

/** When the periods and changes that it bills began, however late it was paid. */
function billedMoments({ at, isChange, lines, credits = [], paysFor }: Paid): number[] {
  // A change that is billed in full shows the whole period, and not when it was made.
  if (isChange) return [at];
  return [...lines, ...credits].flatMap(({ period }) => period?.start ?? []).concat(paysFor?.moment ?? []);
}

/** Up to the word that the last kept payment was billed for. The state of that act may be dated a little later. */
function paidWords({ words, payments }: Life): Word[] {
  const billed = Math.max(...payments.filter(({ returned }) => !returned).flatMap(billedMoments));
  const [nearest] = words
    .filter(({ source, at }) => source.kind === 'subscription' && isNear(at, billed))
    .sort((left, right) => Math.abs(left.at - billed) - Math.abs(right.at - billed));
  return words.filter(({ at }) => at <= Math.max(billed, nearest?.at ?? billed));
}

/** The subscription's words, in which it ends with what was paid for. Undefined if it holds no more than that anyway. */
export function withoutUnpaidChange(life: Life, spans: Span[]): Word[] | undefined {
  const stopped = givenUp(life.states);
  const stoppedAt = stopped[0]?.at ?? Infinity;
  if (!spans.some(({ payment, returned, end }) => payment && !returned && end > stoppedAt + MOMENT)) return undefined;

  const heldAfter = (words: Word[]): Holding[] =>
    [...holdingsOf(words).values()].filter(({ leftAt }) => leftAt === undefined);
  const sales = heldAfter(paidWords(life))
    .map(({ bundle }) => withoutLapsed(bundle, stoppedAt))
    .flatMap(({ base, addOns }) => [...base, ...addOns]);
  const bundles = bundlesOf(sales);
  const holdsMore = heldAfter(life.words).some(({ bundle }) => {
    const paid = bundles.get(bundle.plan.product);
    // A dearer plan may differ only in its edition, or in the values of its features.
    return !paid || isLess(paid, bundle) || (!isSamePlan(paid.plan, bundle.plan) && !isLess(bundle, paid));
  });
  if (sales.length === 0 || !holdsMore) return undefined;
  return life.words.map((word) =>
    stopped.some((state) => state === word.source) ? { ...word, sales, bundles, strays: [] } : word,
  );
}
