// Finding licenses, for the dashboard's list.
import { isTrial } from '../format/terms/trial.js';
import type { Config } from '../issuer/config/types.js';
import { numberForKey } from '../issuer/ledger/activation-keys.js';
import { actingAs, caller, SERVICE } from '../issuer/ledger/actors.js';
import * as catalog from '../issuer/ledger/catalog.js';
import type { Filing, Sort } from '../issuer/ledger/catalog.js';
import { countLicenses } from '../issuer/ledger/counts.js';
import { numbersOf } from '../issuer/ledger/purchases.js';
import type { Criteria, Selection } from '../issuer/ledger/selection.js';
import { clock, hold } from '../issuer/ledger/steps.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { summaryOf } from '../issuer/ledger/summary.js';
import type { Summary } from '../issuer/ledger/summary.js';
import type { Counter } from './counter.js';
import { planOf } from './plan-names.js';
import { purchasesWithId } from './purchases/events.js';

export interface Listed extends Summary, Filing {
  isTrial: boolean;
}

export interface Listing {
  licenses: Listed[];
  /** A page beyond the end gives the last one. */
  offset: number;
  total: number;
  /** Of all licenses, with "" for none. */
  products: string[];
  plans: string[];
}

export interface Browsing {
  selection: Selection;
  sort: Sort;
}

const BATCH = 500;

async function enterBatch({ store, config }: Counter): Promise<boolean> {
  const licenses = await store.read(() => catalog.unlistedLicenses(BATCH));
  const seats = await store.read(() => catalog.unlistedSeats(BATCH));
  if (licenses.length + seats.length === 0) return false;
  // These are no records, so they are brought up to date for one who may only read, too.
  await actingAs(store, SERVICE).write(function* () {
    // Two hosts that entered the same rows in different orders would deadlock.
    yield* hold('catalog');
    for (const license of licenses) yield* catalog.listLicense(license, planOf(config.plans, license));
    for (const seat of seats) yield* catalog.listSeat(seat);
  });
  return licenses.length === BATCH || seats.length === BATCH;
}

/** A desk's callers take turns, or each would work through the same batch. */
const turns = new WeakMap<Config, Promise<unknown>>();

/** Enters some of what was recorded since the last time, so that apps are served in between. True if more is left. */
export function catalogSome(counter: Counter): Promise<boolean> {
  const enter = (): Promise<boolean> => enterBatch(counter);
  const turn = (turns.get(counter.config) ?? Promise.resolve()).then(enter, enter);
  turns.set(counter.config, turn);
  return turn;
}

/** Reads once the catalog has all that was recorded before. */
export async function readCatalog<Result>(counter: Counter, work: () => Steps<Result>): Promise<Result> {
  while (await catalogSome(counter));
  return counter.store.snapshot(work);
}

export function* criteriaOf(selection: Selection): Steps<Criteria> {
  const { search } = selection;
  if (search === undefined) return selection;
  const keyed = yield* numberForKey(search);
  const found = keyed === undefined ? [] : [keyed];
  for (const purchase of yield* purchasesWithId(search)) found.push(...(yield* numbersOf(purchase)));
  return { ...selection, found, hidesPurchases: (yield* caller()).seesNoKeys };
}

/** In the order of `numbers`. */
export function* listedOf(numbers: string[]): Steps<Listed[]> {
  const entries = yield* catalog.entriesNumbered(numbers);
  const [filings, now] = [yield* catalog.filingsOf(numbers), yield* clock()];
  return numbers.flatMap((number) => {
    const [entry, filing] = [entries.get(number), filings.get(number)];
    return entry && filing ? { ...summaryOf(entry, now), ...filing, isTrial: isTrial(entry.license) } : [];
  });
}

export function browse(counter: Counter, request: Browsing & { offset: number; limit: number }): Promise<Listing> {
  const { selection, sort, limit } = request;
  return readCatalog(counter, function* () {
    const criteria = yield* criteriaOf(selection);
    const total = yield* countLicenses(criteria);
    const offset = Math.min(request.offset, Math.floor(Math.max(total - 1, 0) / limit) * limit);
    const numbers = total > 0 ? yield* catalog.selectedNumbers(criteria, sort, offset, limit) : [];
    const pairs = yield* catalog.productsAndPlans();
    const names = (kind: 'product' | 'plan'): string[] => [...new Set(pairs.map((pair) => pair[kind]))].sort();
    return { licenses: yield* listedOf(numbers), offset, total, products: names('product'), plans: names('plan') };
  });
}

/** The whole list at one moment, to be read in parts with `listed`. */
export function numbersIn(counter: Counter, { selection, sort }: Browsing): Promise<string[]> {
  return readCatalog(counter, function* () {
    return yield* catalog.selectedNumbers(yield* criteriaOf(selection), sort, 0, Number.MAX_SAFE_INTEGER);
  });
}

export function listed({ store }: Counter, numbers: string[]): Promise<Listed[]> {
  return store.snapshot(() => listedOf(numbers));
}
