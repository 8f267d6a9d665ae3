import { quote } from '../../format/errors.js';
import { emptyRecord } from '../../format/xml/tree.js';
import { invalidTerms } from './check.js';

/** Reads `name=value` items. A bare name has the value "" where `bareAllowed`. */
export function readPairs(
  what: string,
  items: readonly string[],
  bareAllowed: boolean,
  splitAt: 'first' | 'last' = 'first',
): Record<string, string> {
  const pairs = emptyRecord();
  for (const item of items) {
    const at = splitAt === 'first' ? item.indexOf('=') : item.lastIndexOf('=');
    const name = (at < 0 ? item : item.slice(0, at)).trim();
    if (!name || (!bareAllowed && at < 0)) invalidTerms(`${what} ${quote(item)} must be written NAME=VALUE.`);
    if (name in pairs) invalidTerms(`${what} ${quote(name)} is given twice. Give it once.`);
    pairs[name] = at < 0 ? '' : item.slice(at + 1);
  }
  return pairs;
}
