import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { fail } from '../format/errors.js';
import type { RouteContext } from './context.js';

/** Takes the same time wherever they differ. The hashes have one length, whatever the secrets' own. */
export function sameSecret(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

/** A hook that lets only the admin token through. Wrong ones count against the address's limit. */
export function requireToken(
  { limitRequests }: RouteContext,
  token: string,
): (request: FastifyRequest, reply: FastifyReply) => Promise<void> {
  return async (request, reply) => {
    void reply.header('cache-control', 'no-store');
    if (sameSecret(/^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '', token)) return;
    await limitRequests(request, reply);
    void reply.header('www-authenticate', 'Bearer');
    fail('unauthorized', 'This needs the admin token. Send it as "Authorization: Bearer TOKEN".');
  };
}
