// The columns in which a payment's own row tells of a refund.
import type { Source } from '../headings.js';
import { textAt } from '../table.js';
import type { Cells } from '../table.js';
import { amountOf } from './amounts.js';
import { finding, PARTLY_REFUNDED } from './finding.js';
import type { Check } from './finding.js';
import { findShopColumn, findShopColumns } from './headings.js';
import type { Role } from './headings.js';
import { refundedAt, totalReader } from './totals.js';
import { isNo, isYes, plainWord, statusOf } from './words.js';

export const REFUND_ROLES: Role[] = ['fullyRefunded', 'refunded', 'refundAmount', 'refundDate'];

/** Whether the column holds an amount, and one that is less than the row's total. */
function lessThanTotal(header: string[], column: Source): (cells: Cells) => boolean {
  const totalOf = totalReader(header, column);
  return (cells) => {
    const amount = refundedAt(cells, column) ?? 0;
    // Sums of cents are not exact.
    return amount > 0 && amount < (totalOf(cells) ?? 0) - 0.005;
  };
}

function refundCheck(header: string[], column: Source, isPartial: (cells: Cells) => boolean): Check {
  const isLess = lessThanTotal(header, column);
  const totalOf = totalReader(header, column);
  return (cells) => {
    const text = textAt(cells, column.index);
    const amount = refundedAt(cells, column);
    if (amount === 0 || (!text && amount === undefined) || isNo(text) || /^null$/i.test(text)) return undefined;
    const isDate = /\d{4}|\d[-/.]\d+[-/.]\d/.test(text);
    if (amount === undefined && !isYes(text) && !isDate && statusOf(text) !== 'refunded') {
      return statusOf(text) === 'partly-refunded' ? PARTLY_REFUNDED : finding('doubtful', column, cells);
    }
    const isAmount = amount !== undefined && !isYes(text);
    if ((isAmount && isLess(cells)) || isPartial(cells)) return PARTLY_REFUNDED;
    const doubt = isAmount && totalOf(cells) === undefined ? ', and no total shows that it is partial' : '';
    return { kind: 'refunded', reason: `${column.heading} shows a refund${doubt}` };
  };
}

function quantityCheck(column: Source, quantity: Source | undefined): Check {
  return (cells) => {
    const left = amountOf(textAt(cells, column.index));
    if (left === 0) return finding('refunded', column, cells);
    const bought = Math.abs(amountOf(textAt(cells, quantity?.index)) ?? 0);
    return left !== undefined && left < bought ? PARTLY_REFUNDED : undefined;
  };
}

/** A heading that is not known may still speak of refunds. Its row is not issued in silence. */
function unknownChecks(header: string[], isAsked: (column: Source) => boolean): Check[] {
  const known = [...REFUND_ROLES, 'quantityLeft' as const].flatMap((role) => findShopColumns(header, role));
  return header
    .map((heading, index) => ({ heading, index }))
    .filter(({ heading }) => /refund(?!able)|erstatt|rembours|reembols|rimbors/.test(plainWord(heading)))
    .filter(({ heading }) => !/^(field|feature):/i.test(heading))
    .filter((column) => isAsked(column) && !known.some(({ index }) => index === column.index))
    .map((column) => (cells) => {
      const text = textAt(cells, column.index);
      const tells = (refundedAt(cells, column) ?? 0) > 0 || isYes(text) || statusOf(text) === 'refunded';
      return tells ? { kind: 'doubtful', reason: `${column.heading} may show a refund` } : undefined;
    });
}

export function refundChecks(header: string[], statuses: Source[], isAsked: (column: Source) => boolean): Check[] {
  const all = (role: Role): Source[] => findShopColumns(header, role).filter(isAsked);
  const fully = findShopColumn(header, 'fullyRefunded');
  const quantity = findShopColumn(header, 'quantity');
  const amounts = findShopColumns(header, 'refundAmount').map((column) => lessThanTotal(header, column));
  // Gumroad and Stripe fill in "refunded" and its date for a partial refund too.
  const isPartial = (cells: Cells): boolean =>
    isNo(textAt(cells, fully?.index)) ||
    statuses.some(({ index }) => statusOf(textAt(cells, index)) === 'partly-refunded') ||
    amounts.some((isLess) => isLess(cells));
  return [
    ...REFUND_ROLES.flatMap(all).map((column) => refundCheck(header, column, isPartial)),
    ...all('quantityLeft').map((column) => quantityCheck(column, quantity)),
    ...unknownChecks(header, isAsked),
  ];
}
