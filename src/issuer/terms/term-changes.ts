// What differs between two versions of a license, term by term.
import type { LeaseRule, Wording } from './types.js';

export interface TermChange {
  /** A term's name, or `feature:NAME`, `field:NAME` or `user:NAME`. */
  term: string;
  /** Undefined where the license lacks it, and "" for a flag or a user without a password. */
  from: string | undefined;
  to: string | undefined;
}

type Version = Wording & { lease?: LeaseRule | undefined };

function termsOf({ scalars, lease, features, fields, users }: Version): Map<string, string> {
  const named = (kind: string, values: object): [string, string][] =>
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[kind + name, String(value)]]));
  return new Map([
    ...named('', { ...scalars, issued: undefined, ...lease }),
    ...named('feature:', features),
    ...named('field:', fields),
    ...named('user:', users),
  ]);
}

/** `issued` is left out, since it always differs. No password hash is given. */
export function termChanges(before: Version, after: Version): TermChange[] {
  const [old, next] = [termsOf(before), termsOf(after)];
  return [...new Set([...old.keys(), ...next.keys()])]
    .map((term) => ({ term, from: old.get(term), to: next.get(term) }))
    .filter(({ from, to }) => from !== to)
    .map(({ term, from, to }) =>
      term.startsWith('user:') ? { term, from: from && 'a password', to: to && 'a new password' } : { term, from, to },
    );
}
