// Some shops write an order's status and customer only on the first of its rows.
import { indexesOf, termColumn } from '../columns.js';
import type { Column } from '../columns.js';
import type { Source } from '../headings.js';
import { Row, textAt } from '../table.js';
import type { Cells, Table } from '../table.js';
import { findShopColumns, isItemHeading, orderColumns } from './headings.js';

const OF_THE_ORDER = ['number', 'licensee', 'email', 'purchased'];

/** The table's rows, where each further row of an order has taken over what the first says of the order. */
export function completeRows({ header, rows }: Table, columns: Column[], statuses: Source[]): Row[] {
  const [order] = orderColumns(header);
  if (!order) return rows;
  const terms = (names: string[]): Column[] =>
    columns.filter(({ kind, name }) => kind === 'term' && names.includes(name));
  const customer = [
    ...terms(['licensee', 'email']).flatMap(indexesOf),
    ...findShopColumns(header, 'email').map(({ index }) => index),
  ];
  const number = termColumn(columns, 'number')?.index;
  const ofTheOrder = terms(OF_THE_ORDER);
  const isShared = header.map(
    (heading, index) =>
      !isItemHeading(heading) &&
      columns.every((column) => column.index !== index || column.kind === 'field' || ofTheOrder.includes(column)),
  );
  const marks = statuses.length ? statuses.map(({ index }) => index) : customer;
  const isFirst = (cells: Cells): boolean => marks.some((index) => textAt(cells, index));

  // Sorting a sheet parts an order's rows.
  const firsts = new Map<string, Row>();
  for (const source of rows) {
    const { cells } = source;
    if (isFirst(cells)) firsts.set(textAt(cells, order.index), source);
  }

  let above: Row | undefined;
  return rows.map((source) => {
    const { row, cells } = source;
    const id = textAt(cells, order.index);
    if (isFirst(cells)) {
      above = id ? source : undefined;
      return source;
    }
    if (id) above = firsts.get(id);
    const first = above?.cells;
    const differs = (index: number): boolean => ![textAt(first ?? [], index), ''].includes(textAt(cells, index));
    if (!first || customer.some(differs) || (!id && number !== undefined && differs(number))) {
      above = undefined;
      return source;
    }
    return new Row(
      row,
      header.map((_, index) => (isShared[index] && !textAt(cells, index) ? first[index] : cells[index]) ?? ''),
    );
  });
}
