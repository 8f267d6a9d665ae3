// A row's own cells -> whether it was paid.
import { quote } from '../../../format/errors.js';
import type { Source } from '../headings.js';
import { textAt } from '../table.js';
import type { Cells, Table } from '../table.js';
import { amountOf } from './amounts.js';
import { finding, PARTLY_REFUNDED } from './finding.js';
import type { Check, Finding } from './finding.js';
import { findShopColumn, findShopColumns, isShopify } from './headings.js';
import type { Role } from './headings.js';
import { REFUND_ROLES, refundChecks } from './refund-columns.js';
import { totalColumn } from './totals.js';
import { isMovement, isNo, isRefund, isYes, statusOf } from './words.js';

/** Besides the statuses, these can decide that a row is not paid. */
const TELLING: Role[] = [
  'type',
  'itemStatus',
  'quantityLeft',
  'disputed',
  'disputeWon',
  'disputeStatus',
  'void',
  'mode',
  'keyEnabled',
  'settled',
];

export function paymentColumns(header: string[]): Source[] {
  const roles: Role[] = isShopify(header) ? [...TELLING, 'cancelDate'] : TELLING;
  return [...roles, ...REFUND_ROLES].flatMap((role) => findShopColumns(header, role));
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

function emptyCell({ heading }: Source): Finding {
  return { kind: 'doubtful', reason: `${heading} is empty` };
}

function emptyCheck(column: Source): Check {
  return (cells) => (textAt(cells, column.index) ? undefined : emptyCell(column));
}

function statusCheck(column: Source, payment: Source | undefined, listsKeys: boolean): Check {
  return (cells) => {
    const text = textAt(cells, column.index);
    const status = statusOf(text);
    const isWord = /^\p{L}+$/u.test(text);
    if (status === 'paid' || (isYes(text) && isWord)) return undefined;
    // Such a key is not activated yet or, at Keygen, was not used for a while.
    if (listsKeys && /^inactive$/i.test(text)) return undefined;
    if (listsKeys && /^expired$/i.test(text)) return { ...finding('unpaid', column, cells), lapsed: true };
    if (status === 'partly-refunded') return PARTLY_REFUNDED;
    if (status === 'refunded') return { ...finding('refunded', column, cells), byStatus: true };
    if (status === 'failed' || (isNo(text) && isWord)) return finding('unpaid', column, cells);
    // An order that is paid may still be waiting, for delivery.
    const paymentSays = statusOf(textAt(cells, payment?.index));
    if (paymentSays === 'paid' || paymentSays === 'partly-refunded') return undefined;
    if (status === 'waiting') return finding('unpaid', column, cells);
    if (!text) return emptyCell(column);
    return { kind: 'doubtful', reason: `${column.heading} ${quote(text)} is not a known status` };
  };
}

function typeCheck(header: string[], statuses: Source[]): Check[] {
  const type = findShopColumn(header, 'type');
  const amount = totalColumn(header);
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

/** An item's status also tells of delivery, so only its bad ends count. A row may list several items. */
function itemStatusCheck(column: Source): Check {
  return (cells) => {
    const statuses = textAt(cells, column.index).split('; ').map(statusOf);
    const lost = statuses.filter((status) => status === 'refunded' || status === 'failed');
    if (lost.length === statuses.length)
      return finding(lost.includes('refunded') ? 'refunded' : 'unpaid', column, cells);
    return lost.length || statuses.includes('partly-refunded') ? finding('doubtful', column, cells) : undefined;
  };
}

/**
 * Gives the weightiest finding for a row, or nothing when it is paid. Undefined when no column speaks of payment.
 * The columns in `chosen` are not asked, since the vendor has picked their values.
 */
export function paymentJudge(
  header: string[],
  statuses: Source[],
  chosen: Set<number>,
  listsKeys: boolean,
): Check | undefined {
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
    ...statuses.filter(isAsked).map((column) => statusCheck(column, payment, listsKeys)),
    ...all('itemStatus').map(itemStatusCheck),
    ...refundChecks(header, statuses, isAsked),
    ...when('disputed', 'refunded', (text, cells) => isYes(text) && !isYes(textAt(cells, won?.index))),
    ...when('disputeStatus', 'refunded', (text) => /^(lost|needs.response|under.review)$/i.test(text)),
    ...when('void', 'unpaid', isYes),
    ...when('mode', 'unpaid', (text) => /^(test|sandbox)$/i.test(text)),
    ...when('keyEnabled', 'unpaid', isNo),
    ...when('settled', 'unpaid', (text) => isNo(text) && text !== '-' && !/^n\/a$/i.test(text)),
    ...all('settled').map(emptyCheck),
    // Elsewhere this is the day that a subscription was cancelled, whose last period is paid.
    ...(isShopify(header) ? when('cancelDate', 'unpaid', (text) => /\d/.test(text)) : []),
  ];
  if (!checks.length) return undefined;
  return (cells) => {
    const findings = checks.flatMap((check) => check(cells) ?? []);
    const grave = findings.filter(({ kind }) => kind !== 'doubtful');
    return grave.find(({ lapsed }) => !lapsed) ?? grave[0] ?? findings[0];
  };
}
