// Apps test for a feature's presence, so a feature whose value says "no" is granted all the same.
import { quote } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';

/** As people type it, and as Excel writes FALSE in its languages. */
const NO =
  /^(n|no|off|none|disabled|false|nein|falsch|non|faux|falso|não|nee|onwaar|nej|nei|falskt?|usann|nie|fałsz|нет|ложь|\p{Pd}|n\/a)$/iu;

export function saysNo(value: string): boolean {
  return NO.test(value.trim());
}

export function warnIfDenial(name: string, value: string, { onWarning }: Warnings): void {
  if (saysNo(value) || value.trim() === '0') {
    onWarning?.(
      `The feature ${quote(name)} has the value ${quote(value)}. An app that only tests for its presence will grant it.`,
    );
  }
}
