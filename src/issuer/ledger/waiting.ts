// Waiting for another process's lock. An action that throws `ledger-busy` has changed nothing, and is run again.
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../format/errors.js';

export const DEFAULT_TIMEOUT = 30_000;

/** Gives, for each failure, the milliseconds to pause. It throws the failure when that is no lock or time is up. */
function pauses(timeout: number): (error: unknown) => number {
  const started = performance.now();
  return (error) => {
    const waited = performance.now() - started;
    if (errorCode(error) !== 'ledger-busy' || waited >= timeout) throw error;
    // Most locks last a few milliseconds. Chance keeps processes from retrying in step.
    return 1 + Math.random() * Math.min(2 + waited / 4, 25);
  };
}

/** The event loop runs meanwhile. */
export async function patiently<T>(action: () => T | Promise<T>, timeout: number): Promise<T> {
  const pauseAfter = pauses(timeout);
  for (;;) {
    try {
      return await action();
    } catch (error) {
      await sleep(pauseAfter(error));
    }
  }
}

/** For the ledger's synchronous methods, which have no other way to wait. */
export function blocking<T>(action: () => T, timeout: number): T {
  const pauseAfter = pauses(timeout);
  for (;;) {
    try {
      return action();
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseAfter(error));
    }
  }
}
