// What issuing and renewing from a file share: every row is checked first, and then they are signed in batches.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fail, LicsignError, reword } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import { toPath } from '../../verifier/internal.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { prepareFolder, writeFile } from '../files/disk.js';
import { fileNamer } from '../files/names.js';
import { storeOf } from '../ledger/store.js';
import type { Store } from '../ledger/store.js';
import type { IssueOptions } from '../lifecycle/issue.js';
import { inBatches, recordAll } from '../lifecycle/record.js';
import type { Plan } from '../lifecycle/record.js';
import { naming } from '../messages/rewording.js';
import { identify, present } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { draftTerms, invalidTerms } from '../terms/check.js';
import { hasExpired } from '../terms/wording.js';
import { readOrders } from './orders.js';
import type { Order, OrderOptions, Orders } from './orders.js';
import { listRows } from './table.js';
import type { Fault } from './table.js';

export interface JobOptions extends OrderOptions, Omit<IssueOptions, 'signer'> {
  /** A CSV, TSV, JSON Lines, JSON, XML or .xlsx file. */
  from: PathOrUrl;
  /** Needed unless `dryRun`. */
  signer?: IssueOptions['signer'] | undefined;
  /** The folder to write to. Needed unless `dryRun`. */
  out?: PathOrUrl | undefined;
  /** Checks every row and stops. */
  dryRun?: boolean | undefined;
  /** Replaces files that differ. */
  force?: boolean | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

/** `unwritten` is in the ledger and lacks its file; `done` needs nothing. */
export type State = 'new' | 'renewal' | 'unwritten' | 'done';

/** A row's state, or the reason to skip it. */
export type Assessment = State | { skip: string };

export interface Job<Options extends JobOptions = JobOptions> {
  options: Options;
  from: string;
  out: string | undefined;
  store: Store | undefined;
  orders: Orders;
  pathOf(order: Order): string | undefined;
  /** The rows whose file is empty or holds a version that the ledger keeps, so that replacing it loses nothing. */
  replaceable: Set<number>;
}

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

function signingOptions({ signer, ...options }: JobOptions): SigningOptions {
  return {
    ...options,
    signer: signer ?? fail('invalid-option', 'signer is missing. Make one with loadSigner or commandSigner.'),
  };
}

export async function openJob<Options extends JobOptions>(given: Options, renewing: boolean): Promise<Job<Options>> {
  const warned = new Set<string>();
  const onWarning = (message: string): void => {
    if (!warned.has(message)) given.onWarning?.(message);
    warned.add(message);
  };
  const onProgress = (done: number, total: number): void => given.onProgress?.(done, total);
  const options = { ...plainCopy(given), defaults: plainCopy(given.defaults ?? {}), onWarning, onProgress };
  const from = toPath(options.from, 'from');
  const out = options.out ? toPath(options.out, 'out') : undefined;
  if (draftTerms(options.defaults, options).scalars.number)
    invalidTerms('A number cannot be a default: each row needs its own.');
  if (!options.dryRun && !out) fail('invalid-option', 'There is no folder to write to. Name one with --out.');
  if (out && statSync(out, { throwIfNoEntry: false })?.isFile()) {
    fail('write-failed', `Cannot write into ${out}: it is a file. Name a folder.`);
  }
  if (options.signer || !options.dryRun) identify(signingOptions(options));
  const store = options.ledger && storeOf(options.ledger);

  const orders = await naming(from, () => readOrders(from, renewing, options));
  if (orders.ignoredColumns.length)
    onWarning(`Ignored columns: ${orders.ignoredColumns.join(', ')}. To use one, pass --map "Heading=term".`);
  const nameFor = fileNamer();
  const pathOf = ({ number }: Order): string | undefined => out && join(out, nameFor(number));
  return { options, from, out, store, orders, pathOf, replaceable: new Set() };
}

/** The first pass: each row's state, or else every fault. */
export async function checkRows(job: Job, assess: (order: Order) => Promise<Assessment>): Promise<Map<number, State>> {
  const { from, orders } = job;
  const states = new Map<number, State>();
  const faults: Fault[] = [];
  for (const order of orders.pass()) {
    if ('message' in order) {
      faults.push(order);
      continue;
    }
    try {
      const state = await assess(order);
      if (typeof state === 'string') states.set(order.row, state);
      else orders.skipped.set(order.row, state.skip);
    } catch (error) {
      if (!(error instanceof LicsignError) || error.code.startsWith('ledger-')) throw error;
      // An overlapping export still has the order of a customer who was forgotten since.
      if (error.code === 'forgotten') orders.skipped.set(order.row, 'its license was forgotten');
      else faults.push({ row: order.row, message: error.message });
    }
  }
  if (faults.length)
    throw new RowsError(
      from,
      faults.sort((left, right) => left.row - right.row),
    );
  return states;
}

export function countOf(states: Map<number, State>, ...wanted: State[]): number {
  return [...states.values()].filter((state) => wanted.includes(state)).length;
}

function writeRow(job: Job, order: Order, signed: SignedLicense): void {
  const { options, store, replaceable } = job;
  const path = job.pathOf(order);
  try {
    const replace = options.force || replaceable.has(order.row);
    if (path) writeFile(path, present(signed, options).text, { replace, quick: true });
  } catch (error) {
    if (!store || !(error instanceof LicsignError)) throw error;
    reword(
      error,
      `${error.message} License ${order.number} is recorded in the ledger, and later rows may be too. Run the same command again to write their files; it changes no license twice.`,
    );
  }
}

/** The second pass, unless this is a dry run. */
export async function signRows(
  job: Job,
  states: Map<number, State>,
  plan: (order: Order, options: SigningOptions) => Promise<Plan<SignedLicense>>,
): Promise<void> {
  const { options, from, out, store, orders } = job;
  if (options.dryRun || !out) return;
  prepareFolder(out);
  function* remaining(): Generator<Order> {
    for (const order of orders.pass())
      if ('draft' in order && states.has(order.row) && states.get(order.row) !== 'done') yield order;
  }
  const signing = signingOptions(options);
  let done = countOf(states, 'done');
  const expired: number[] = [];
  await inBatches(
    remaining(),
    (batch) => recordAll(store, batch, (order) => naming(`${from} row ${order.row}`, () => plan(order, signing))),
    (signed, order) => {
      writeRow(job, order, signed);
      if (hasExpired(signed.license)) expired.push(order.row);
      options.onProgress?.(++done, states.size);
    },
  );
  if (expired.length) options.onWarning?.(`Already expired: ${listRows(expired)}.`);
}
