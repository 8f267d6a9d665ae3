// Reading a shop's JSON, where any part may be missing or of another type.
import type { Fact, Money, Period, Shop, ShopEvent, Status } from '../../desk/purchases/facts.js';
import { fail } from '../../format/errors.js';
import { FORBIDDEN_CHARACTER } from '../../format/xml/lexical.js';

export function at(value: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce(
      (inner, name) =>
        typeof inner === 'object' && inner !== null ? (inner as Record<string, unknown>)[name] : undefined,
      value,
    );
}

/** Without what a license cannot hold. */
export function textAt(value: unknown, path: string): string | undefined {
  const found = at(value, path);
  if (typeof found !== 'string') return undefined;
  return found.slice(0, 300).replace(new RegExp(FORBIDDEN_CHARACTER, 'gu'), '').trim() || undefined;
}

/** Stripe gives an id, or the whole object where it was expanded. */
export function idAt(value: unknown, path: string): string | undefined {
  return textAt(value, path) ?? textAt(value, `${path}.id`);
}

/** Paddle gives amounts as text. */
export function numberAt(value: unknown, path: string): number | undefined {
  const found = at(value, path);
  const number = typeof found === 'string' && /^\s*-?\d+\s*$/.test(found) ? Number(found) : found;
  return Number.isSafeInteger(number) ? (number as number) : undefined;
}

export function moneyAt(value: unknown, amountPath: string, currencyPath: string): Money | undefined {
  const [amount, currency = ''] = [numberAt(value, amountPath), textAt(value, currencyPath)];
  return amount !== undefined && /^[a-z]{3}$/i.test(currency)
    ? { amount, currency: currency.toUpperCase() }
    : undefined;
}

export function shareAt(value: unknown, part: string, whole: string): number | undefined {
  const [some, all] = [numberAt(value, part), numberAt(value, whole)];
  return some && all ? some / all : undefined;
}

export function listAt(value: unknown, path: string): unknown[] {
  const found = at(value, path);
  return Array.isArray(found) ? found : [];
}

export function idsAt(value: unknown, ...paths: string[]): string[] {
  return paths.flatMap((path) => idAt(value, path) ?? []);
}

/** The year 10000, from which no date can be written. */
const TOO_LATE = 253_402_300_800_000;

/** From Unix time, in milliseconds. */
export function secondsAt(value: unknown, path: string): number | undefined {
  const time = (numberAt(value, path) ?? -1) * 1000;
  return time >= 0 && time < TOO_LATE ? time : undefined;
}

/** From ISO 8601, in milliseconds. Microseconds are kept, since they put a shop's events in order. */
export function timeAt(value: unknown, path: string): number | undefined {
  const text = textAt(value, path) ?? '';
  const time = Date.parse(text);
  return time >= 0 && time < TOO_LATE ? time + Number(`0.${/\.\d{3}(\d+)/.exec(text)?.[1] ?? 0}`) : undefined;
}

/** Undefined unless both are there, in order. */
export function periodBetween(start: number | undefined, end: number | undefined): Period | undefined {
  if (start === undefined || end === undefined || start >= end) return undefined;
  return { start: Math.floor(start), end: Math.floor(end) };
}

const STATUSES: Partial<Record<string, Status>> = {
  incomplete: 'unstarted',
  incomplete_expired: 'unstarted',
  trialing: 'trial',
  on_trial: 'trial',
  active: 'running',
  past_due: 'running',
};

/** The shops share their words for this. One that is unknown gives no time beyond what was paid. */
export function statusOf(subscription: unknown): Status {
  return STATUSES[textAt(subscription, 'status') ?? ''] ?? 'stopped';
}

export function isOverdue(subscription: unknown): boolean {
  return ['past_due', 'unpaid'].includes(textAt(subscription, 'status') ?? '');
}

export function nameOf(business?: string, person?: string): { name: string | undefined; isBusiness?: boolean } {
  return business ? { name: business, isBusiness: true } : { name: person };
}

/** Known by what it says. The key outlives `forget`, so it holds nothing of the buyer. */
export function eventWithoutId(shop: Shop, fact: Fact): ShopEvent {
  return { shop, key: JSON.stringify({ ...fact, email: undefined, name: undefined }), fact };
}

export function refuseEvent(cause: string): never {
  fail('bad-webhook', `This event was not stored: ${cause}.`);
}
