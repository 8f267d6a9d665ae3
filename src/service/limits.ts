// How often one client address may ask. The counts are this process's own.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { refuseRate } from './errors.js';

/** Counts a request, and throws `rate-limited` when it is one too many. */
export type Limit = (request: FastifyRequest, reply: FastifyReply) => Promise<void>;

export const MINUTE = 60_000;

/** `keyGenerator` says whom to count for, if not the client's address. */
export function limitOf(
  app: FastifyInstance,
  max: number,
  timeWindow: number,
  keyGenerator?: (request: FastifyRequest) => string,
): Limit {
  const count = app.createRateLimit({ max, timeWindow, ...(keyGenerator && { keyGenerator }) });
  return async (request, reply) => {
    const counted = await count(request);
    if (!counted.isAllowed && counted.isExceeded) refuseRate(reply, counted.ttlInSeconds);
  };
}
