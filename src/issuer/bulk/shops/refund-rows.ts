// A refund that is a row of its own leaves the payment's row looking paid.
import { listRows, Row, textAt } from '../table.js';
import type { Cells } from '../table.js';
import { PARTLY_REFUNDED } from './finding.js';
import type { Finding } from './finding.js';
import { findShopColumn, orderColumns } from './headings.js';
import { totalReader } from './totals.js';

interface Account {
  refunds: number[];
  payments: number[];
  /** What was paid less what went back; NaN when a row has no amount. */
  balance: number;
}

/**
 * Adds to `findings` the payments that other rows take back. Gives the refunds whose payment is not in the file,
 * as their row to the id that they name. `numberOf` is empty where a number does not stand for one payment.
 */
export function applyRefundRows(
  header: string[],
  rows: Row[],
  findings: Map<number, Finding>,
  numberOf: (cells: Cells) => string,
): Map<number, string> {
  const ids = orderColumns(header);
  const original = findShopColumn(header, 'original');
  const totalOf = totalReader(header);
  const sizeOf = (cells: Cells): number => totalOf(cells) ?? NaN;
  // In Stripe's balance report, a payment and its refund both name the charge. Elsewhere "Source" is a sales channel.
  const chargeOf = (cells: Cells): string => /^(ch|py)_.*/.exec(textAt(cells, original?.index))?.[0] ?? '';
  const originalOf = (cells: Cells): string =>
    /^source$/i.test(original?.heading ?? '') ? chargeOf(cells) : textAt(cells, original?.index);

  const orderOf = (cells: Cells): string => textAt(cells, ids[0]?.index);
  const isSale = (row: number): boolean => !['refund', 'movement'].includes(findings.get(row)?.kind ?? '');
  let sold: Set<string> | undefined;
  // A refund that names no item that was sold, as with the SKU "REFUND", is of its whole order.
  const subjectOf = (cells: Cells): string => {
    sold ??= new Set(
      rows
        .filter(({ row }) => isSale(row))
        .flatMap(({ cells: sale }) => [numberOf(sale), orderOf(sale)].filter(Boolean)),
    );
    const names = [numberOf(cells), orderOf(cells)].filter(Boolean);
    return names.find((name) => sold?.has(name)) ?? names[0] ?? '';
  };

  const accounts = new Map<string, Account>();
  for (const source of rows) {
    const { kind, byStatus } = findings.get(source.row) ?? {};
    if (kind !== 'refund' && !byStatus) continue;
    const { row, cells } = source;
    const id = (kind === 'refund' && originalOf(cells)) || subjectOf(cells);
    const account = accounts.get(id) ?? { refunds: [], payments: [], balance: 0 };
    account.refunds.push(row);
    account.balance -= sizeOf(cells);
    accounts.set(id, account);
  }
  if (!accounts.size) return new Map();

  const settled = new Set<string>();
  for (const { row, cells } of rows) {
    if (!isSale(row)) continue;
    const kind = findings.get(row)?.kind;
    const names = [numberOf(cells), ...ids.map(({ index }) => textAt(cells, index)), chargeOf(cells)];
    const id = names.find((name) => name && accounts.has(name));
    const account = id && accounts.get(id);
    if (!account) continue;
    settled.add(id);
    if (kind && kind !== 'doubtful') continue;
    account.payments.push(row);
    account.balance += sizeOf(cells);
  }

  const unmatched = new Map<number, string>();
  for (const [id, { refunds, payments, balance }] of accounts) {
    const refunded: Finding = { kind: 'refunded', reason: `it is refunded on ${listRows(refunds)}` };
    for (const row of payments) findings.set(row, balance > 0.005 ? PARTLY_REFUNDED : refunded);
    if (settled.has(id)) continue;
    for (const row of refunds) if (findings.get(row)?.kind === 'refund') unmatched.set(row, id);
  }
  return unmatched;
}
