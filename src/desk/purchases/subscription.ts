// A subscription has one license for each product: what it holds, until when.
import { formatDay } from '../../format/terms/dates.js';
import { formatInstant } from '../../issuer/terms/dates.js';
import { derivedNumber } from '../../issuer/terms/numbers.js';
import { bundleNotes, isLess, termsOf } from './bundles.js';
import type { Grant } from './bundles.js';
import { MOMENT } from './facts.js';
import { holdingsOf, lapsedAddOns, periodLines } from './holdings.js';
import type { Holding } from './holdings.js';
import { AWAITS_PAYMENT, matchNotes, noPlanNote } from './notes.js';
import type { Context } from './one-time.js';
import type { Paid } from './payments.js';
import { spansOf } from './spans.js';
import type { Life, Span } from './spans.js';
import { withoutUnpaidChange } from './unpaid.js';
import { untilOf } from './until.js';

/** Shops bill a renewal an hour or so after the period has ended, and the app must run meanwhile. */
const GRACE_DAYS = 1;

function holdingNotes({ bundle, earlier, word: { source } }: Holding, number: string): string[] {
  const notes = bundleNotes(bundle, number);
  if (source.kind === 'payment' && earlier && isLess(bundle, earlier)) {
    notes.push(
      `Payment ${source.id} is for less than before, so license ${number} has lost seats or features. No event of the subscription told of that change.`,
    );
  }
  if (source.kind === 'subscription' && source.status === 'stopped' && lapsedAddOns(bundle, Infinity).length > 0) {
    notes.push(
      `License ${number} has an add-on that is paid for a shorter time than its plan, and keeps it to the end. To take it away sooner, change the license yourself.`,
    );
  }
  return notes;
}

/** About a payment that bought no time. */
function idleNotes(payment: Paid, { words }: Life): string[] {
  const { id, lines, credits = [], paysFor, returned } = payment;
  const changes = [...lines.filter(({ proration }) => proration), ...credits].flatMap(
    ({ period }) => period?.start ?? [],
  );
  if (paysFor?.proration) changes.push(paysFor.moment);
  const word = words.find(({ source }) => source === payment);
  if (word) {
    const isTold = returned || word.sales.length > 0 || words.at(-1) === word;
    return isTold ? [] : [noPlanNote(`Payment ${id}`, periodLines(payment), word.hints)];
  }
  if (paysFor?.proration === false && !returned)
    return [
      `Payment ${id} extended nothing, since no event has told of its plan and period. Check the webhook's events.`,
    ];
  if (changes.length === 0) return [];
  if (returned)
    return [`Payment ${id}, for a change, went back. The license follows the subscription, so change that.`];
  if (words.some(({ at }) => at >= Math.max(...changes) - MOMENT)) return [];
  return [
    `Payment ${id} settles a change of which no event has told, so the license follows only with the next period. Subscribe the webhook to the subscription's events.`,
  ];
}

/** Where the license differs from what the shop's own pages suggest. */
function standingNotes(spans: Span[], { states, payments }: Life): string[] {
  const state = states.at(-1);
  if (state?.isOnHold) {
    return [
      'Its payments are paused, so its license ends with the paid period, though Stripe shows it as active. If the customer is to keep the app, renew the license yourself.',
    ];
  }
  if (state?.freeUntil !== undefined)
    return [`It is paused as free, so its license runs unpaid until ${formatDay(state.freeUntil)}.`];
  if (state?.status !== 'running') return [];
  if (spans.length === 0 && payments.length === 0) return [AWAITS_PAYMENT];
  const last = spans.at(-1);
  if (!last?.payment || !last.returned) return [];
  return [
    `Payment ${last.payment.id} was refunded or credited in full, so its license lost that period, though the subscription is active. If that was goodwill, renew the license yourself, and undo its revocation if it has one.`,
  ];
}

function lifeNotes(spans: Span[], holdings: Map<string, Holding>, life: Life): string[] {
  const idle = life.payments.filter((payment) => !spans.some((span) => span.payment === payment));
  const notes = idle.flatMap((payment) => idleNotes(payment, life));
  const latest = life.words.at(-1);
  const isMoot = latest?.source.kind === 'payment' ? latest.source.returned : latest?.source.status === 'stopped';
  if (!latest || isMoot) return notes;
  const licensed = [...holdings].flatMap(([product, { word }]) => (word === latest ? product : []));
  return [...notes, ...matchNotes('The subscription', latest, licensed, latest.hints)];
}

export function subscriptionGrants(life: Life, collectDays: number, { id, shop, own, notes }: Context): Grant[] {
  const spans = spansOf(life);
  const fallenBack = withoutUnpaidChange(life, spans);
  if (fallenBack) {
    notes.push(
      'The shop gave up collecting, and no payment covers the last change of the subscription. Its license has what was paid for before that.',
    );
  }
  const holdings = holdingsOf(fallenBack ?? life.words);
  notes.push(...lifeNotes(spans, holdings, life), ...standingNotes(spans, life));
  if (spans.length === 0) return [];
  return [...holdings].map(([product, holding]) => {
    const number = derivedNumber([shop, id, product]);
    const { end, reason, span } = untilOf(product, holding, spans, collectDays, life);
    const { bundle, leftAt } = holding;
    const terms = termsOf(bundle, {
      ...own,
      expiry: formatInstant(end),
      graceDays: bundle.plan.graceDays ?? GRACE_DAYS,
    });
    if (reason === 'cut') delete terms.graceDays;
    else if (reason !== 'returned') notes.push(...holdingNotes(holding, number));
    if (span?.estimated) {
      notes.push(
        `Payment ${span.payment?.id} does not show its period, so license ${number} got one as long as the last. Subscribe the webhook to the subscription's events.`,
      );
    }
    return {
      number,
      plan: life.finder.nameOf(bundle.plan),
      terms,
      revoked: reason === 'returned',
      renews: leftAt === undefined && (life.states.at(-1)?.renews ?? true),
      isCollecting: reason === 'collecting',
      isOver: reason === 'cut',
      isTentative: reason === 'collecting' || span?.estimated,
    };
  });
}
