// A row's own cells -> whether it was paid.
import { quote } from '../../../format/errors.js';
import type { Source } from '../headings.js';
import { textAt } from '../table.js';
import type { Cells, Table } from '../table.js';
import { amountOf } from './amounts.js';
import { findShopColumn, findShopColumns, isShopify } from './headings.js';
import type { Role } from './headings.js';
import { isMovement, isNo, isRefund, isYes, statusOf } from './words.js';

export interface Finding {
  /** `doubtful` is taken as paid, with a warning. A `refund` is a row of its own; a `movement` is no order at all. */
  kind: 'doubtful' | 'unpaid' | 'refunded' | 'refund' | 'movement';
  /** As a clause: `Status is "Failed"`. */
  reason: string;
  /** A status speaks for the whole order, where other columns may mean one item. */
  byStatus?: boolean;
}

export const PARTLY_REFUNDED: Finding = { kind: 'doubtful', reason: 'a part was refunded' };

type Check = (cells: Cells) => Finding | undefined;

function finding(kind: Finding['kind'], { heading, index }: Source, cells: Cells): Finding {
  return { kind, reason: `${heading} is ${quote(textAt(cells, index))}` };
}

/** `mapped` holds those that the vendor named. */
export function statusColumns({ header, rows }: Table, mapped: number[]): Source[] {
  // OK is also Oklahoma.
  const isStatus = (text: string): boolean => text.length > 2 && statusOf(text) !== undefined;
  const holdsStatus = ({ index }: Source): boolean => rows.some(({ cells }) => isStatus(textAt(cells, index)));
  return [
    ...mapped.map((index) => ({ index, heading: header[index] ?? '' })),
    ...findShopColumns(header, 'paymentStatus'),
    ...findShopColumns(header, 'status'),
    ...findShopColumns(header, 'statusOrRegion').filter(holdsStatus),
  ];
}

function statusCheck(column: Source, payment: Source | undefined): Check {
  return (cells) => {
    const text = textAt(cells, column.index);
    const status = statusOf(text);
    if (status === 'paid') return undefined;
    if (status === 'partly-refunded') return PARTLY_REFUNDED;
    if (status === 'refunded') return { ...finding('refunded', column, cells), byStatus: true };
    if (status === 'failed' || (isNo(text) && /^\p{L}+$/u.test(text))) return finding('unpaid', column, cells);
    // An order that is paid may still be waiting, for delivery.
    const paymentSays = statusOf(textAt(cells, payment?.index));
    if (paymentSays === 'paid' || paymentSays === 'partly-refunded') return undefined;
    if (status === 'waiting') return finding('unpaid', column, cells);
    const reason = text ? `${column.heading} ${quote(text)} is not a known status` : `${column.heading} is empty`;
    return { kind: 'doubtful', reason };
  };
}

function typeCheck(header: string[], statuses: Source[]): Check[] {
  const type = findShopColumn(header, 'type');
  const amount = findShopColumn(header, 'amount');
  if (!type && !amount) return [];
  return [
    (cells) => {
      const text = textAt(cells, type?.index);
      if (type && isMovement(text)) return finding('movement', type, cells);
      const failed = statuses.some(({ index }) => statusOf(textAt(cells, index)) === 'failed');
      const kind = failed ? 'movement' : 'refund';
      if (type && isRefund(text)) return finding(kind, type, cells);
      const isNegative = amount && (amountOf(textAt(cells, amount.index)) ?? 0) < 0;
      return isNegative ? { kind, reason: `${amount.heading} is negative` } : undefined;
    },
  ];
}

function refundChecks(header: string[], statuses: Source[], all: (role: Role) => Source[]): Check[] {
  const total = findShopColumn(header, 'amount');
  const fully = findShopColumn(header, 'fullyRefunded');
  const amounts = findShopColumns(header, 'refundAmount');
  const quantity = findShopColumn(header, 'quantity');
  const sizeAt = (cells: Cells, column: Source | undefined): number =>
    Math.abs(amountOf(textAt(cells, column?.index)) ?? 0);

  // Gumroad and Stripe fill in "refunded" and its date for a partial refund too.
  const isPartial = (cells: Cells): boolean =>
    isNo(textAt(cells, fully?.index)) ||
    statuses.some(({ index }) => statusOf(textAt(cells, index)) === 'partly-refunded') ||
    amounts.some((column) => sizeAt(cells, column) > 0 && sizeAt(cells, column) < sizeAt(cells, total));

  const check = (column: Source, cells: Cells): Finding | undefined => {
    const text = textAt(cells, column.index);
    const amount = amountOf(text);
    if (!text || isNo(text) || amount === 0 || /^null$/i.test(text)) return undefined;
    const isDate = /\d{4}|\d[-/.]\d+[-/.]\d/.test(text);
    if (amount === undefined && !isYes(text) && !isDate && statusOf(text) !== 'refunded') {
      return statusOf(text) === 'partly-refunded' ? PARTLY_REFUNDED : finding('doubtful', column, cells);
    }
    const isLess = amount !== undefined && !isYes(text) && Math.abs(amount) < sizeAt(cells, total);
    if (isLess || isPartial(cells)) return PARTLY_REFUNDED;
    return { kind: 'refunded', reason: `${column.heading} shows a refund` };
  };
  const checkQuantity = (column: Source, cells: Cells): Finding | undefined => {
    const left = amountOf(textAt(cells, column.index));
    if (left === 0) return finding('refunded', column, cells);
    return left !== undefined && left < sizeAt(cells, quantity) ? PARTLY_REFUNDED : undefined;
  };
  const roles: Role[] = ['fullyRefunded', 'refunded', 'refundAmount', 'refundDate'];
  return [
    ...roles.flatMap(all).map((column) => (cells: Cells) => check(column, cells)),
    ...all('quantityLeft').map((column) => (cells: Cells) => checkQuantity(column, cells)),
  ];
}

/**
 * Gives the weightiest finding for a row, or nothing when it is paid. Undefined when no column speaks of payment.
 * The columns in `chosen` are not asked, since the vendor has picked their values.
 */
export function paymentJudge(header: string[], statuses: Source[], chosen: Set<number>): Check | undefined {
  const isAsked = ({ index }: Source): boolean => !chosen.has(index);
  const all = (role: Role): Source[] => findShopColumns(header, role).filter(isAsked);
  const when = (role: Role, kind: Finding['kind'], holds: (text: string, cells: Cells) => boolean): Check[] =>
    all(role).map(
      (column) => (cells) => (holds(textAt(cells, column.index), cells) ? finding(kind, column, cells) : undefined),
    );
  const won = findShopColumn(header, 'disputeWon');
  const payment = findShopColumn(header, 'paymentStatus');

  const checks = [
    ...typeCheck(header, statuses),
    ...statuses.filter(isAsked).map((column) => statusCheck(column, payment)),
    ...refundChecks(header, statuses, all),
    ...when('disputed', 'refunded', (text, cells) => isYes(text) && !isYes(textAt(cells, won?.index))),
    ...when('disputeStatus', 'refunded', (text) => /^(lost|needs.response|under.review)$/i.test(text)),
    ...when('void', 'unpaid', isYes),
    ...when('settled', 'unpaid', (text) => isNo(text) && text !== '-' && !/^n\/a$/i.test(text)),
    // Elsewhere this is the day that a subscription was cancelled, whose last period is paid.
    ...(isShopify(header) ? when('cancelDate', 'unpaid', (text) => /\d/.test(text)) : []),
  ];
  if (!checks.length) return undefined;
  return (cells) => {
    const findings = checks.flatMap((check) => check(cells) ?? []);
    return findings.find(({ kind }) => kind !== 'doubtful') ?? findings[0];
  };
}
