// Work that no request waits for. All of it can be done again, so a failure is only logged.
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyBaseLogger } from 'fastify';
import { loggable } from './errors.js';

export interface Chores {
  /** Never rejects. */
  later(chore: () => Promise<unknown>): Promise<void>;
  /** Runs it now, and again after each pause. The pause is longer after a failure. */
  every(pause: number, chore: (stopping: AbortSignal) => Promise<unknown>): void;
  /** Resolves when what was under way has finished. */
  stop(): Promise<void>;
}

const PAUSE_AFTER_FAILURE = 15_000;

export function startChores(log: FastifyBaseLogger): Chores {
  const underWay = new Set<Promise<unknown>>();
  const stopping = new AbortController();
  const { signal } = stopping;
  const succeeds = (chore: () => Promise<unknown>): Promise<boolean> => {
    const outcome = chore().then(
      () => true,
      (error: unknown) => {
        log.error(loggable(error), 'background work failed, and will be tried again');
        return false;
      },
    );
    underWay.add(outcome);
    return outcome.finally(() => underWay.delete(outcome));
  };
  const repeat = async (pause: number, chore: (stopping: AbortSignal) => Promise<unknown>): Promise<void> => {
    while (!signal.aborted) {
      const wait = (await succeeds(() => chore(signal))) ? pause : Math.max(pause, PAUSE_AFTER_FAILURE);
      await sleep(wait, undefined, { signal, ref: false }).catch(() => undefined);
    }
  };
  return {
    later: async (chore) => void (await succeeds(chore)),
    every: (pause, chore) => void repeat(pause, chore),
    async stop() {
      stopping.abort();
      await Promise.all(underWay);
    },
  };
}
