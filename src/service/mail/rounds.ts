// Empties the outbox while the service runs.
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyBaseLogger } from 'fastify';
import type { Delivery } from '../../desk/mail/delivery.js';
import { errorCode } from '../../format/errors.js';
import type { RouteContext } from '../context.js';
import type { Postman } from './postman.js';

const OUTBOX_PAUSE = 1000;
const REMINDER_PAUSE = 10 * 60_000;
/** Each round sends one letter at a time, so a letter that takes minutes holds up no other round. */
const ROUNDS = 5;

export function startMailRounds({ desk, chores }: RouteContext, postman: Postman, log: FastifyBaseLogger): void {
  /** Only this process knows the outcome. Were it lost while the ledger is away, the letter would be sent again. */
  async function note(delivery: Delivery, stopping: AbortSignal): Promise<void> {
    for (;;) {
      try {
        return await desk.delivered(delivery);
      } catch (error) {
        if (stopping.aborted || !errorCode(error)?.startsWith('ledger-')) throw error;
        await sleep(OUTBOX_PAUSE);
      }
    }
  }
  async function round(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      const letters = await desk.takeLetters();
      if (!letters) return;
      for (const letter of letters) {
        const delivery = await postman(letter, stopping);
        await note(delivery, stopping);
        // The server's own words may hold the address, so they are kept in the ledger alone.
        if (delivery.failure !== undefined) return log.warn('mail was not sent; the dashboard says why');
      }
    }
  }
  chores.every(REMINDER_PAUSE, () => desk.remind());
  for (let started = 0; started < ROUNDS; started++) chores.every(OUTBOX_PAUSE, round);
}
