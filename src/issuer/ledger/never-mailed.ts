// Licenses whose customers were never told of them, as after a bulk job.
import { all, first } from './steps.js';
import type { Steps } from './steps.js';

/** A trial's address is one that nobody has confirmed. */
const NEVER_MAILED = `SELECT number FROM licenses l
  WHERE NOT EXISTS (SELECT 1 FROM trials t WHERE t.number = l.number)
    AND NOT EXISTS (SELECT 1 FROM outbox o
      WHERE o.number = l.number AND o.kind IN ('license', 'renewal') AND o.state IN ('waiting', 'sent'))`;

export function* neverMailed(): Steps<string[]> {
  return (yield* all<{ number: string }>(`${NEVER_MAILED} ORDER BY number`)).map(({ number }) => number);
}

export function* isNeverMailed(number: string): Steps<boolean> {
  return (yield* first(`${NEVER_MAILED} AND l.number = ?`, number)) !== undefined;
}
