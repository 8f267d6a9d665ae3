// How often one client address may ask. The counts are this process's own.
import { isIP } from 'node:net';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { refuseRate } from './errors.js';

/** Counts a request, and throws `rate-limited` when it is one too many. */
export type Limit = (request: FastifyRequest, reply: FastifyReply) => Promise<void>;

export const MINUTE = 60_000;

/** Proxies may add quotes, brackets, a port, a zone or leading zeros. */
function addressIn(text: string): string | undefined {
  const plain = text
    .replace(/^"|"$/g, '')
    .replace(/^\[(.*)\](:\d*)?$/, '$1')
    .replace(/%.*/, '')
    .replace(/\b0+(?=\d)/g, '');
  return [plain, plain.replace(/:\d*$/, '')].find((candidate) => isIP(candidate) !== 0);
}

/** One name for an IPv4 address or an IPv6 /64, however it is spelled. All that is no address counts as one client. */
function clientOf({ ip = '' }: FastifyRequest): string {
  return rateLimit.normalizeIP(addressIn(ip) ?? 'unknown');
}

/** `keyGenerator` says whom to count for, if not the client's address, and `cause` then words the refusal. */
export function limitOf(
  app: FastifyInstance,
  max: number,
  timeWindow: number,
  keyGenerator: (request: FastifyRequest) => string = clientOf,
  cause?: string,
): Limit {
  const count = app.createRateLimit({ max, timeWindow, keyGenerator });
  return async (request, reply) => {
    const counted = await count(request);
    if (!counted.isAllowed && counted.isExceeded) refuseRate(reply, counted.ttlInSeconds, cause);
  };
}
