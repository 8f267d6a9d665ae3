import { fail } from '../format/errors.js';
import { DAY } from '../format/terms/dates.js';
import { flagName } from './command.js';

export function misuse(message: string): never {
  fail('usage', message);
}

export function required<Args, Key extends keyof Args & string>(args: Args, key: Key): NonNullable<Args[Key]> {
  return args[key] ?? misuse(`--${flagName(key)} is needed. See --help.`);
}

/** A flag that would have no effect is refused, never ignored. */
export function refuseFlags<Args>(args: Args, keys: (keyof Args & string)[], circumstance: string): void {
  const given = keys.find((key) => args[key] !== undefined);
  if (given) misuse(`--${flagName(given)} cannot be used ${circumstance}.`);
}

export function countFlag<Key extends string>(args: { [K in NoInfer<Key>]?: string }, key: Key): number | undefined {
  const text = args[key];
  if (text === undefined) return undefined;
  return /^\d{1,9}$/.test(text) ? Number(text) : misuse(`--${flagName(key)} must be a whole number.`);
}

const UNITS = { s: 1000, m: 60_000, h: 3_600_000, d: DAY };

/** In milliseconds. */
export function durationFlag<Key extends string>(args: { [K in NoInfer<Key>]?: string }, key: Key): number | undefined {
  const text = args[key];
  if (text === undefined) return undefined;
  const [, count, unit] =
    /^(\d{1,9})([smhd])$/.exec(text) ?? misuse(`--${flagName(key)} must be a number and s, m, h or d, as in 7d.`);
  return Number(count) * UNITS[unit as keyof typeof UNITS];
}
