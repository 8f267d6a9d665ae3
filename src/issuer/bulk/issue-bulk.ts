import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fail, LicsignError } from '../../format/errors.js';
import { holdsExactly, prepareFolder, writeFile } from '../files/disk.js';
import { fileNamer } from '../files/names.js';
import { customerOf, Store, storeOf } from '../ledger/store.js';
import { issuedBefore, planIssue } from '../lifecycle/issue.js';
import type { IssueOptions } from '../lifecycle/issue.js';
import { inBatches, recordAll } from '../lifecycle/record.js';
import { isSignedAs } from '../lifecycle/versions.js';
import { naming } from '../messages/rewording.js';
import { earlierLicense } from '../signing/earlier-file.js';
import { identify, present } from '../signing/seal.js';
import { draftTerms, invalidTerms } from '../terms/check.js';
import { fulfils, hasExpired } from '../terms/wording.js';
import { readOrders } from './orders.js';
import type { Order, OrderOptions, Orders } from './orders.js';
import { listRows } from './table.js';
import type { Fault } from './table.js';

export interface BulkOptions extends OrderOptions, Omit<IssueOptions, 'signer'> {
  /** Needed unless `dryRun`. */
  signer?: IssueOptions['signer'] | undefined;
  /** The folder to write to. Needed unless `dryRun`. */
  out?: string | undefined;
  /** Checks every row and stops. */
  dryRun?: boolean | undefined;
  /** Replaces files that differ. */
  force?: boolean | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface BulkReport {
  rows: number;
  /** Licenses that are new or, in a dry run, would be. */
  issued: number;
  /** Licenses that an earlier run issued. */
  existing: number;
  ignoredColumns: string[];
}

/** `done` needs nothing; `unwritten` is in the ledger and lacks its file. */
type State = 'new' | 'unwritten' | 'done';

/** Thrown with the code `invalid-rows`. */
class RowsError extends LicsignError {
  constructor(
    from: string,
    readonly faults: Fault[],
  ) {
    const lines = faults.map(({ row, message }) => `${from} row ${row}: ${message}`);
    super(
      'invalid-rows',
      `${lines.join('\n')}\n${faults.length === 1 ? '1 fault' : `${faults.length} faults`}. Nothing was signed.`,
    );
  }
}

/** A power cut can leave an empty file, and replacing one loses nothing. */
function isEmpty(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.size === 0;
}

async function stateOf(
  { draft }: Order,
  path: string | undefined,
  store: Store | undefined,
  options: BulkOptions,
): Promise<State> {
  const { signer, force } = options;
  const earlier = store && (await issuedBefore(store, draft));
  if (earlier?.revoked) options.onWarning?.(`License ${earlier.license.number} is revoked.`);
  if (path && existsSync(path) && !isEmpty(path)) {
    if (
      earlier &&
      holdsExactly(path, present(earlier, options).text) &&
      (!signer || isSignedAs(earlier, { ...options, signer }))
    )
      return 'done';
    const written = store ? undefined : await earlierLicense(path, options);
    if (written && (await fulfils(written, draft))) return 'done';
    if (!force)
      fail(
        'exists',
        `${path} already exists with other contents. Pass --force to replace it, or choose another folder.`,
      );
  }
  return earlier ? 'unwritten' : 'new';
}

/** The first pass: every row's state, or every fault. */
async function survey(
  orders: Orders,
  pathOf: (order: Order) => string | undefined,
  store: Store | undefined,
  options: BulkOptions,
): Promise<Map<number, State>> {
  const states = new Map<number, State>();
  const faults: Fault[] = [];
  const recognised: number[] = [];
  const returning: number[] = [];
  let customers: Set<string> | undefined;
  for (const order of orders.pass()) {
    if ('message' in order) {
      faults.push(order);
      continue;
    }
    try {
      const state = await stateOf(order, pathOf(order), store, options);
      states.set(order.row, state);
      if (order.derived && state !== 'new') recognised.push(order.row);
      else if (order.derived && store && (customers ??= store.customers()).has(customerOf(order.draft.scalars))) {
        returning.push(order.row);
      }
    } catch (error) {
      if (!(error instanceof LicsignError) || error.code === 'ledger-failed') throw error;
      faults.push({ row: order.row, message: error.message });
    }
  }
  if (faults.length)
    throw new RowsError(
      options.from,
      faults.sort((left, right) => left.row - right.row),
    );
  if (recognised.length) {
    options.onWarning?.(
      `Without a number, ${listRows(recognised)} matched what an earlier run issued from a file of this name, and will not be issued twice. A new order needs its own number or order id.`,
    );
  }
  if (returning.length) {
    options.onWarning?.(
      `Without a number, ${listRows(returning)} will give a further license to a customer who has one for this product. If the file was renamed or edited since it was issued, that is a duplicate.`,
    );
  }
  return states;
}

/**
 * Issues a license for each row. All rows are checked first: any fault throws `invalid-rows`, with `faults`
 * listing each `{ row, message }`, and nothing is signed. Running it again finishes an interrupted job.
 */
export async function issueBulk(given: BulkOptions): Promise<BulkReport> {
  const warned = new Set<string>();
  const onWarning = (message: string): void => {
    if (!warned.has(message)) given.onWarning?.(message);
    warned.add(message);
  };
  const options = { ...given, onWarning };
  const { from, out, dryRun, force, onProgress, defaults = {} } = options;
  if (draftTerms(defaults, options).scalars.number)
    invalidTerms('A number cannot be a default: each row needs its own.');
  if (!dryRun && !out) fail('invalid-option', 'There is no folder to write to. Name one with --out.');
  if (out && statSync(out, { throwIfNoEntry: false })?.isFile()) {
    fail('write-failed', `Cannot write into ${out}: it is a file. Name a folder.`);
  }
  const signing = { ...options, signer: options.signer! };
  if (options.signer || !dryRun) identify(signing);
  const store = options.ledger && storeOf(options.ledger);

  const orders = await naming(from, () => readOrders(options));
  const { ignoredColumns } = orders;
  if (ignoredColumns.length)
    onWarning(`Ignored columns: ${ignoredColumns.join(', ')}. To use one, pass --map "Heading=term".`);
  const nameFor = fileNamer();
  const pathOf = ({ draft }: Order): string | undefined => out && join(out, nameFor(draft.scalars.number!));
  const states = await survey(orders, pathOf, store, options);
  const count = (state: State): number => [...states.values()].filter((other) => other === state).length;
  const report = { rows: states.size, issued: count('new'), existing: states.size - count('new'), ignoredColumns };
  if (dryRun) return report;

  prepareFolder(out!);
  function* remaining(): Generator<Order> {
    for (const order of orders.pass()) if ('draft' in order && states.get(order.row) !== 'done') yield order;
  }
  let done = count('done');
  const expired: number[] = [];
  await inBatches(
    remaining(),
    (batch) =>
      recordAll(store, batch, ({ row, draft }) => naming(`${from} row ${row}`, () => planIssue(draft, store, signing))),
    (issued, order) => {
      const path = pathOf(order)!;
      writeFile(path, present(issued, options).text, { replace: force || isEmpty(path), quick: true });
      if (hasExpired(issued.license)) expired.push(order.row);
      onProgress?.(++done, report.rows);
    },
  );
  if (expired.length) onWarning(`Already expired: ${listRows(expired)}.`);
  return report;
}
