// Reading a shop's JSON, where any part may be missing or of another type.
import { fail } from '../../format/errors.js';
import { FORBIDDEN_CHARACTER } from '../../format/xml/lexical.js';
import type { Line } from '../../issuer/purchases/facts.js';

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

export function listAt(value: unknown, path: string): unknown[] {
  const found = at(value, path);
  return Array.isArray(found) ? found : [];
}

export function idsAt(value: unknown, ...paths: string[]): string[] {
  return paths.flatMap((path) => idAt(value, path) ?? []);
}

/** The year 10000, from which no date can be written. */
const TOO_LATE = 253_402_300_800_000;

/** Undefined unless both are times, in order. */
export function periodBetween(start: number, end: number): Line['period'] {
  return start >= 0 && start < end && end < TOO_LATE ? { start, end } : undefined;
}

export function refuseEvent(cause: string): never {
  fail('bad-webhook', `This event was not stored: ${cause}.`);
}
