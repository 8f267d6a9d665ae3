// An order export, read as the licenses it asks for.
import { basename } from 'node:path';
import { foldKey } from '../../format/activation-key.js';
import { fail, quote } from '../../format/errors.js';
import { lastMoment } from '../terms/dates.js';
import { entriesOf } from '../terms/given.js';
import { derivedNumber } from '../terms/numbers.js';
import type { Draft, Terms } from '../terms/types.js';
import { cellOf, indexesOf, mapColumns, termColumn } from './columns.js';
import { namesIn } from './headings.js';
import { Periods } from './periods.js';
import { readTable } from './read-table.js';
import type { TableOptions } from './read-table.js';
import { rowReader } from './row-terms.js';
import type { RowOptions, RowTerms } from './row-terms.js';
import { selectRows } from './selection.js';
import type { Unpaid } from './selection.js';
import { isSubscriptionHeading } from './shops/headings.js';
import { Row, textAt } from './table.js';
import type { Cells, Fault } from './table.js';
import { readWhere } from './where.js';
import type { Where } from './where.js';

export interface OrderOptions extends RowOptions, TableOptions {
  /** A heading, or a template such as `{A}-{B}`, to a term, `purchased`, `status`, `activationKey`, `feature:NAME`, `field:NAME` or `ignore`. */
  map?: Record<string, string> | undefined;
  /** Terms for the cells that are empty or missing. */
  defaults?: Omit<Terms, 'number'> | undefined;
  /** Takes only the rows with these values. */
  where?: Where | undefined;
  /** Takes unpaid and refunded rows too. */
  allRows?: boolean | undefined;
}

export interface Order extends RowTerms {
  row: number;
  number: string;
  /** The row has no number of its own. */
  derived: boolean;
}

export interface UnpaidOrder extends Omit<Unpaid, 'source'> {
  row: number;
  /** Empty when the row has none. */
  number: string;
  /** Undefined when the row has faults. */
  draft: Draft | undefined;
}

export interface Orders {
  ignoredColumns: string[];
  /** The number is a subscription's, so a later expiry renews it. */
  subscriptions: boolean;
  bringsKeys: boolean;
  /** Each row that is left out, to the reason. */
  skipped: Map<number, string>;
  /** Drafts are made afresh on each pass, since a large file's would not fit in memory. */
  pass(): Generator<Order | Fault>;
  unpaid(): Generator<UnpaidOrder>;
}

/** The same for the same row of a file of this name. Ignored cells count too: an order id tells equal rows apart. */
function identityOf(path: string, header: string[], { cells }: Row, { scalars }: Draft): string {
  const contents = header.flatMap((heading, index) => (cells[index] ? [JSON.stringify([heading, cells[index]])] : []));
  return derivedNumber([basename(path), scalars.product, contents.sort()]);
}

const ONE_ROW_A_KEY = 'A key belongs to one license: leave out further payments for it with --where.';

function repeated(number: string, first: number, hasPeriods: boolean): string {
  const advice = hasPeriods
    ? 'Rows can share a number only as periods of one product, each with its own expiry.'
    : 'For an order of several items, join two columns, as in --map "{Order}-{SKU}=number".';
  return `number ${quote(number)} is also on row ${first}. Give each row its own. ${advice}`;
}

/** The row that had this value before, if one did. */
function earlierRow(seen: Map<string, number>, value: string, row: number): number | undefined {
  const first = seen.get(value);
  if (first === undefined) seen.set(value, row);
  return first;
}

export async function readOrders(path: string, renewing: boolean, options: OrderOptions): Promise<Orders> {
  const { defaults = {}, allRows, onWarning } = options;
  const map = new Map(entriesOf('map', options.map));
  const conditions = readWhere(options.where);
  const named = [...[...map.keys()].flatMap(namesIn), ...conditions.map(({ heading }) => heading)];
  const table = await readTable(path, named, options);
  if (!table.rows.length && !table.faults.length)
    fail('invalid-table', `There are no rows to ${renewing ? 'renew' : 'issue'}. Check the export.`);
  // Without one row that could be read, every heading that the options name would seem to be missing.
  const [fault] = table.faults;
  if (fault && named.length && !table.header.length) fail('invalid-table', `row ${fault.row}: ${fault.message}`);
  const mapped = mapColumns(table, { map, defaults, renewing, onWarning });
  const { columns } = mapped;
  const numbers = termColumn(columns, 'number');
  if (renewing && !numbers) fail('invalid-table', 'No column gives the number to renew. Pass --map "Heading=number".');
  const numberIn = (cells: Cells): string => (numbers ? textAt([cellOf(numbers, cells)], 0) : '');
  // Stripe and Paddle mark a subscription's id.
  const subscriptions =
    numbers !== undefined &&
    (isSubscriptionHeading(numbers.heading) || table.rows.every(({ cells }) => numberIn(cells).startsWith('sub_')));
  const hasPeriods = subscriptions || renewing;
  // A row that leaves the item out of `{Order}-{SKU}` speaks of the whole order.
  const isWhole = (cells: Cells): boolean => !numbers || indexesOf(numbers).every((index) => textAt(cells, index));
  const numberOf = (cells: Cells): string => (!hasPeriods && isWhole(cells) ? numberIn(cells) : '');
  const quietly = { ...options, onWarning: undefined };
  let quietReader: ReturnType<typeof rowReader> | undefined;
  const draftOf = (source: Row): Draft | undefined => {
    const terms = (quietReader ??= rowReader(columns, table.rows, defaults, quietly))(source);
    return Array.isArray(terms) ? undefined : terms.draft;
  };
  const hasEnded = (source: Row): boolean => lastMoment(draftOf(source)?.scalars.expiry ?? 'never') < Date.now();
  const selection = selectRows(table, mapped, { conditions, allRows, numberOf, hasEnded, onWarning });
  const { rows, skipped, unpaid } = selection;
  const ignoredColumns = mapped.ignored.filter((heading) => !selection.askedHeadings.includes(heading));
  const read = rowReader(columns, rows, defaults, options);

  const periods = new Periods(subscriptions);
  for (const source of hasPeriods ? rows : []) {
    const terms = skipped.has(source.row) ? [] : read(source);
    if (!Array.isArray(terms)) periods.add(source.row, terms.draft);
  }

  function* pass(): Generator<Order | Fault> {
    yield* table.faults;
    const repeats = new Map<string, number>();
    const firstRows = new Map<string, number>();
    const keyRows = new Map<string, number>();
    for (const [place, source] of rows.entries()) {
      const { row } = source;
      if (skipped.has(row)) continue;
      const terms = read(source);
      if (Array.isArray(terms)) {
        yield* terms.map((message) => ({ row, message }));
        continue;
      }
      const { draft, key } = terms;
      const reason = periods.reasonToSkip(row, draft);
      if (reason) {
        skipped.set(row, reason);
        continue;
      }
      if (hasPeriods) periods.widen(draft);
      const derived = draft.scalars.number === undefined;
      if (draft.scalars.number === undefined) {
        const identity = identityOf(path, table.header, table.rows[place] ?? source, draft);
        repeats.set(identity, (repeats.get(identity) ?? 0) + 1);
        draft.scalars.number = derivedNumber([identity, repeats.get(identity)]);
      }
      const { number } = draft.scalars;
      const first = earlierRow(firstRows, number, row);
      const sameKey = key && earlierRow(keyRows, foldKey(key), row);
      if (first) yield { row, message: repeated(number, first, hasPeriods) };
      else if (sameKey) yield { row, message: `its activation key is also on row ${sameKey}. ${ONE_ROW_A_KEY}` };
      else yield { ...terms, row, number, derived };
    }
  }

  function* unpaidOrders(): Generator<UnpaidOrder> {
    for (const { source, ...rest } of unpaid)
      yield { ...rest, row: source.row, number: numberIn(source.cells), draft: draftOf(source) };
  }
  const bringsKeys = termColumn(columns, 'activationKey') !== undefined;
  return { ignoredColumns, subscriptions, bringsKeys, skipped, pass, unpaid: unpaidOrders };
}
