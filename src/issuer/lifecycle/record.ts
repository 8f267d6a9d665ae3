// Signing is slow and may be remote, so it happens outside the ledger's lock. A change is planned and
// signed first, then recorded only if the rows it was planned from still stand, and otherwise planned again.
import type { Steps, Work } from '../ledger/steps.js';
import type { Store } from '../ledger/store.js';

export interface Plan<Result> {
  result: Result;
  /** Runs under the lock. False when another process got there first, and nothing was written. */
  record?: Work<boolean> | undefined;
}

/** Waits for all, so that no work goes on behind a failure, then throws the first one. */
async function all<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** Gives the places of those that were outrun. */
function* recordEach(plans: Plan<unknown>[]): Steps<number[]> {
  const outrun: number[] = [];
  for (const [index, { record }] of plans.entries()) if (record && !(yield* record())) outrun.push(index);
  return outrun;
}

/** Carries out many changes in one transaction. The results are in the order of `items`. */
export async function recordAll<Item, Result>(
  store: Store | undefined,
  items: readonly Item[],
  plan: (item: Item) => Promise<Plan<Result>>,
): Promise<Result[]> {
  const plans = await all(items.map(async (item) => plan(item)));
  const results = plans.map(({ result }) => result);
  if (!store || !plans.some(({ record }) => record)) return results;
  const outrun = await store.write(() => recordEach(plans));
  const retried = await recordAll(
    store,
    outrun.map((index) => items[index]!),
    plan,
  );
  outrun.forEach((index, position) => (results[index] = retried[position]!));
  return results;
}

export async function recordOne<Result>(store: Store | undefined, plan: () => Promise<Plan<Result>>): Promise<Result> {
  return (await recordAll(store, [undefined], plan))[0]!;
}

const BATCH = 250;

/** Hands `finish` the results in order. The next batch is being signed while one is recorded and written. */
export async function inBatches<Item, Result>(
  items: Iterable<Item>,
  start: (batch: Item[]) => Promise<Result[]>,
  finish: (result: Result, item: Item) => void,
): Promise<void> {
  const running: [Item[], Promise<Result[]>][] = [];
  const launch = (batch: Item[]): void => {
    const results = start(batch);
    // Its failure is thrown when its turn comes.
    results.catch(() => undefined);
    running.push([batch, results]);
  };
  const land = async (): Promise<void> => {
    const [batch, results] = running.shift()!;
    (await results).forEach((result, index) => finish(result, batch[index]!));
  };
  try {
    let batch: Item[] = [];
    for (const item of items) {
      if (batch.push(item) < BATCH) continue;
      launch(batch);
      batch = [];
      if (running.length > 1) await land();
    }
    launch(batch);
    while (running.length) await land();
  } finally {
    await Promise.allSettled(running.map(([, results]) => results));
  }
}

/** The same change, with one more step in its transaction. That step runs even if the change itself has nothing to write. */
export function andThen<Result>(plan: Plan<Result>, step: Work<unknown>): Plan<Result> {
  return {
    ...plan,
    *record() {
      if (plan.record && !(yield* plan.record())) return false;
      yield* step();
      return true;
    },
  };
}

/** The same change, planned again unless `stillHolds` under the lock. */
export function onlyIf<Result>(stillHolds: Work<boolean>, plan: Plan<Result>): Plan<Result> {
  return {
    ...plan,
    *record() {
      return (yield* stillHolds()) && (!plan.record || (yield* plan.record()));
    },
  };
}
