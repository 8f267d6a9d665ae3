// Checking the values of a configuration.
import { fail, quote } from '../../format/errors.js';

export function refuseSetting(name: string, expected: string): never {
  fail('bad-config', `${name} must be ${expected}.`);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export const WEB_ADDRESS = 'a web address such as "https://example.com/page"';

/** One that is safe to link to. */
export function isWebAddress(value: unknown): boolean {
  return typeof value === 'string' && /^https?:\/\/[^\s\p{C}]+$/u.test(value) && URL.canParse(value);
}

/** An object. With `known`, any other key is refused, since a mistyped setting would be lost in silence. */
export function section(name: string, value: unknown, known?: readonly string[]): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) refuseSetting(name, 'an object');
  const unknown = known && Object.keys(value).find((key) => !known.includes(key));
  if (known && unknown !== undefined)
    fail('bad-config', `${name} has the unknown key ${quote(unknown)}. It may have: ${known.join(', ')}.`);
  return value as Record<string, unknown>;
}
