import { fail } from '../format/errors.js';
import { flagName } from './flags.js';
import type { Arguments, FlagKey } from './flags.js';

export function misuse(message: string): never {
  fail('usage', message);
}

export function required<Key extends FlagKey>(args: Arguments, key: Key): NonNullable<Arguments[Key]> {
  return args[key] ?? misuse(`--${flagName(key)} is needed. See --help.`);
}

/** A flag that would have no effect is refused, never ignored. */
export function refuseFlags(args: Arguments, keys: FlagKey[], circumstance: string): void {
  const given = keys.find((key) => args[key] !== undefined);
  if (given) misuse(`--${flagName(given)} cannot be used ${circumstance}.`);
}

export function countFlag(args: Arguments, key: 'bits' | 'warnDays' | 'expiring' | 'limit'): number | undefined {
  const text = args[key];
  if (text === undefined) return undefined;
  return /^\d{1,9}$/.test(text) ? Number(text) : misuse(`--${flagName(key)} must be a whole number.`);
}
