import { closestMatch } from 'leven';

/** The name that `typed` is most likely a slip for, or a part of. Undefined when none is close. */
export function nearest(typed: string, names: string[]): string | undefined {
  const word = typed.toLowerCase();
  const within = (maxDistance: number): string | undefined => closestMatch(word, names, { maxDistance });
  const begun = word.length < 3 ? undefined : names.find((name) => name.startsWith(word) || name.endsWith(`-${word}`));
  // Two swapped letters count as two slips.
  return within(1) ?? begun ?? (word.length < 4 ? undefined : within(2));
}
