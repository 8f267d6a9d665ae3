// What the service does with shops' events.
import { eventsIn, putEvent } from '../purchases/events.js';
import type { ShopEvent } from '../purchases/facts.js';
import { settleEvent } from '../purchases/settle.js';
import type { Counter } from './counter.js';

export function storeEvent({ store }: Counter, event: ShopEvent): Promise<number> {
  return store.write(() => putEvent(store, event));
}

/** Finishes what a crash, a lock or a failing signer has left. One event that fails does not hold up the others. */
export async function settlePending(counter: Counter): Promise<void> {
  const { store } = counter;
  const failures: unknown[] = [];
  for (const { id } of await store.snapshot(() => eventsIn(store, 'pending', 100))) {
    await settleEvent(counter, id).catch((error: unknown) => failures.push(error));
    if (failures.length === 3) break;
  }
  if (failures.length > 0) throw failures[0];
}
