// The sums of money in a row.
import type { Source } from '../headings.js';
import { textAt } from '../table.js';
import type { Cells } from '../table.js';
import { amountOf } from './amounts.js';
import { currencyOf, findShopColumn, findShopColumns } from './headings.js';

/** The column of a row's total or, failing that, of its price. One in the currency of `like` comes first. */
export function totalColumn(header: string[], like?: Source): Source | undefined {
  const columns = [...findShopColumns(header, 'amount'), ...findShopColumns(header, 'unitPrice')];
  const currency = like && currencyOf(like.heading);
  return columns.find(({ heading }) => currency && currencyOf(heading) === currency) ?? columns[0];
}

/** Reads a row's total without its sign, or undefined when it has none. A price counts once for each piece. */
export function totalReader(header: string[], like?: Source): (cells: Cells) => number | undefined {
  const total = totalColumn(header, like);
  const isPrice = findShopColumns(header, 'unitPrice').some(({ index }) => index === total?.index);
  const quantity = isPrice ? findShopColumn(header, 'quantity') : undefined;
  return (cells) => {
    const amount = amountOf(textAt(cells, total?.index));
    const pieces = amountOf(textAt(cells, quantity?.index)) || 1;
    return amount === undefined ? undefined : Math.abs(amount * pieces);
  };
}

/** A JSON structure's keys start with a count. */
function amountTextOf(refund: unknown): string {
  const entries: [string, unknown][] = Object.entries(refund ?? {});
  const value = entries.find(([key]) => /^\d+ (amount|total)$/i.test(key))?.[1];
  return typeof value === 'string' ? value : '';
}

/** What a cell says went back, without its sign. XML and JSON can list several refunds, which are added up. */
export function refundedAt(cells: Cells, { index }: Source): number | undefined {
  const cell = cells[index];
  let texts = [textAt(cells, index)];
  if (Array.isArray(cell)) texts = cell;
  else if (typeof cell === 'object' && Array.isArray(cell.structure)) texts = cell.structure.map(amountTextOf);
  const sum = texts.reduce((total, text) => total + Math.abs(amountOf(text) ?? NaN), 0);
  return isNaN(sum) ? undefined : sum;
}
