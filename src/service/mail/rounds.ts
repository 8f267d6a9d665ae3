// Empties the outbox while the service runs.
import type { FastifyBaseLogger } from 'fastify';
import type { RouteContext } from '../context.js';
import type { Postman } from './postman.js';

const OUTBOX_PAUSE = 1000;
const REMINDER_PAUSE = 10 * 60_000;

export function startMailRounds({ desk, chores }: RouteContext, postman: Postman, log: FastifyBaseLogger): void {
  chores.every(REMINDER_PAUSE, () => desk.remind());
  chores.every(OUTBOX_PAUSE, async (stopping) => {
    while (!stopping.aborted) {
      const letters = await desk.takeLetters();
      if (!letters) return;
      const deliveries = await Promise.all(letters.map(postman));
      await Promise.all(deliveries.map((delivery) => desk.delivered(delivery)));
      const failed = deliveries.filter(({ failure }) => failure !== undefined).length;
      if (failed === 0) continue;
      // The server's own words may hold the address, so they are kept in the ledger alone.
      log.warn({ failed }, 'mail was not sent; the dashboard says why');
      return;
    }
  });
}
