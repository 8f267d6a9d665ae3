// Where a column, or a value in another tool's license, goes.
import { fail, quote } from '../../format/errors.js';
import { loosely, termSpelled } from './slips.js';

export interface Target {
  kind: 'term' | 'feature' | 'field' | 'ignore';
  name: string;
}

/** `feature:NAME`, `field:NAME`, `days` or a term, matched loosely. */
export function findTarget(text: string): Target | undefined {
  const [, kind, name] = /^\s*(feature|field)\s*:\s*(\S.*?)\s*$/is.exec(text) ?? [];
  if (kind) return { kind: kind.toLowerCase() as 'feature' | 'field', name: name! };
  const term = loosely(text) === 'days' ? 'days' : termSpelled(text);
  return term && term !== 'issued' ? { kind: 'term', name: term } : undefined;
}

/** The right side of a `--map`. */
export function mappedTarget(text: string): Target {
  if (loosely(text) === 'ignore') return { kind: 'ignore', name: '' };
  return (
    findTarget(text) ??
    fail(
      'invalid-option',
      `--map cannot lead to ${quote(text)}. Write SOURCE=TARGET, where TARGET is a term, feature:NAME, field:NAME or ignore.`,
    )
  );
}
