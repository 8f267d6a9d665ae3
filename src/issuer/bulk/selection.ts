// Which rows of an export ask for a license.
import type { Warnings } from '../messages/warnings.js';
import { termColumn } from './columns.js';
import type { Columns } from './columns.js';
import { completeRows } from './shops/continuation.js';
import type { Finding } from './shops/finding.js';
import { findShopColumn } from './shops/headings.js';
import { paymentColumns, paymentJudge, statusColumns } from './shops/payment.js';
import { applyRefundRows } from './shops/refund-rows.js';
import { listRows, Row, RowNotes } from './table.js';
import type { Cells, Table } from './table.js';
import { rowFilter } from './where.js';
import type { Condition } from './where.js';

export interface SelectionOptions extends Warnings {
  conditions: Condition[];
  allRows: boolean | undefined;
  /** The number that stands for a row's payment alone, or "". */
  numberOf: (cells: Cells) => string;
  /** Whether the row's own expiry has passed. */
  hasEnded: (source: Row) => boolean;
}

/** A row without a payment, for which an earlier run may have issued a license. */
export interface Unpaid {
  source: Row;
  reason: string;
  refunded: boolean;
  /** For a refund whose payment is not in the file, the id that it names. */
  refundOf?: string | undefined;
}

export interface Selection {
  /** The table's rows, in the same places, with an order's further rows completed. */
  rows: Row[];
  /** Each row that is left out, to the reason. */
  skipped: Map<number, string>;
  unpaid: Unpaid[];
  /** The headings of the columns by which rows were chosen. */
  askedHeadings: string[];
}

export const NOT_CHOSEN = 'it is not chosen by --where';

export function selectRows(table: Table, mapped: Columns, options: SelectionOptions): Selection {
  const { conditions, allRows, numberOf, hasEnded, onWarning } = options;
  const statuses = statusColumns(table, mapped.statuses);
  const rows = completeRows(table, mapped.columns, statuses);
  const further = rows.filter((source, place) => source !== table.rows[place]).map(({ row }) => row);
  if (further.length) onWarning?.(`Took ${listRows(further)} as a further item of another row's order.`);
  const { headings, chosen, takes } = rowFilter({ ...table, rows }, conditions, options);
  const listsKeys = Boolean(termColumn(mapped.columns, 'activationKey') ?? findShopColumn(table.header, 'key'));
  const judgeAll = allRows ? undefined : paymentJudge(table.header, statuses, new Set(), listsKeys);
  const judgeChosen = paymentJudge(table.header, statuses, chosen, listsKeys);
  const judged = allRows ? [] : [...statuses, ...paymentColumns(table.header)];
  const askedHeadings = [...headings, ...judged.map(({ heading }) => heading)];
  const selection: Selection = { rows, skipped: new Map(), unpaid: [], askedHeadings };
  if (!judgeAll && !conditions.length) return selection;

  const findings = new Map<number, Finding>();
  for (const source of rows) {
    const { row, cells } = source;
    const taken = takes(cells);
    if (!taken) selection.skipped.set(row, NOT_CHOSEN);
    // A row that --where leaves out is judged too: it may be the refund of one that is taken or was issued.
    const finding = judgeAll && (taken ? judgeChosen : judgeAll)?.(cells);
    if (finding && !(finding.lapsed && hasEnded(source))) findings.set(row, finding);
  }
  if (selection.skipped.size === rows.length) onWarning?.('No row fits --where. Check its values against the file.');
  const unmatched = applyRefundRows(table.header, rows, findings, numberOf);

  const doubts = new RowNotes();
  for (const source of rows) {
    const { row } = source;
    const finding = findings.get(row);
    if (!finding) continue;
    const { kind, reason } = finding;
    const isTaken = !selection.skipped.has(row);
    if (isTaken && kind === 'doubtful') doubts.add(reason, row);
    else if (isTaken) selection.skipped.set(row, reason);
    if (kind === 'unpaid' || kind === 'refunded' || unmatched.has(row))
      selection.unpaid.push({ source, reason, refunded: kind !== 'unpaid', refundOf: unmatched.get(row) });
  }
  for (const [reason, doubted] of doubts)
    onWarning?.(`Took ${listRows(doubted, Infinity)} as paid, though ${reason}. To choose rows, pass --where.`);
  return selection;
}
