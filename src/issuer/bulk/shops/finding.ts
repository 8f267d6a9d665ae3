import { quote } from '../../../format/errors.js';
import type { Source } from '../headings.js';
import { textAt } from '../table.js';
import type { Cells } from '../table.js';

export interface Finding {
  /** `doubtful` is taken as paid, with a warning. A `refund` is a row of its own; a `movement` is no order at all. */
  kind: 'doubtful' | 'unpaid' | 'refunded' | 'refund' | 'movement';
  /** As a clause: `Status is "Failed"`. */
  reason: string;
  /** A status speaks for the whole order, where other columns may mean one item. */
  byStatus?: boolean;
  /** In a list of keys, the row stands for a license that has run out and may be renewed. */
  lapsed?: boolean;
}

export const PARTLY_REFUNDED: Finding = { kind: 'doubtful', reason: 'a part was refunded' };

export type Check = (cells: Cells) => Finding | undefined;

export function finding(kind: Finding['kind'], { heading, index }: Source, cells: Cells): Finding {
  return { kind, reason: `${heading} is ${quote(textAt(cells, index))}` };
}
