// Whose token a request carries, and what they may do with it.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { deskFor } from '../desk/desk.js';
import type { Desk } from '../desk/desk.js';
import { fail } from '../format/errors.js';
import { refuseReadOnly } from '../issuer/ledger/actors.js';
import { ADMIN, TOKEN_PREFIX } from '../issuer/ledger/tokens.js';
import type { Holder } from '../issuer/ledger/tokens.js';
import type { RouteContext } from './context.js';

type Hook = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>;

/** Takes the same time wherever they differ. The hashes have one length, whatever the secrets' own. */
export function sameSecret(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

/** LICSIGN_ADMIN_TOKEN is known without the ledger, so it reaches /metrics while that is down. */
export async function holderOf({ desk, settings }: RouteContext, token: string): Promise<Holder | undefined> {
  if (settings.adminToken !== undefined && sameSecret(token, settings.adminToken)) return ADMIN;
  return token.startsWith(TOKEN_PREFIX) ? desk.holderOfToken(token) : undefined;
}

export async function hasAnyToken({ desk, settings }: RouteContext): Promise<boolean> {
  return settings.adminToken !== undefined || desk.hasTokens();
}

/** A hook by which routes seem not to be there while no token exists. It must come before any other that refuses. */
export function absentWithoutTokens(context: RouteContext): Hook {
  return async (_, reply) => {
    if (await hasAnyToken(context)) return undefined;
    reply.callNotFound();
    return reply;
  };
}

export function onlyLooks({ method }: FastifyRequest): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** No route is named here: a read-only token may only look, and a request that looks gets a desk that cannot write. */
export function deskOfHolder(desk: Desk, { name, readOnly }: Holder, request: FastifyRequest): Desk {
  return deskFor(desk, { kind: 'token', name, changesNothing: readOnly || onlyLooks(request), seesNoKeys: readOnly });
}

const desks = new WeakMap<FastifyRequest, Desk>();

/** For a route behind `requireToken`. */
export function deskOf(request: FastifyRequest): Desk {
  return desks.get(request) ?? fail('unauthorized', 'This needs a token.');
}

/** Hooks that let only a token through. Wrong ones count against the address's limit. */
export function requireToken(context: RouteContext): Hook[] {
  const check: Hook = async (request, reply) => {
    void reply.header('cache-control', 'no-store');
    const holder = await holderOf(context, /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '');
    if (!holder) {
      await context.limitRequests(request, reply);
      void reply.header('www-authenticate', 'Bearer');
      fail(
        'unauthorized',
        'This needs the admin token, or one from `licsign token add`. Send it as "Authorization: Bearer TOKEN".',
      );
    }
    if (holder.readOnly && !onlyLooks(request)) refuseReadOnly();
    desks.set(request, deskOfHolder(context.desk, holder, request));
  };
  return [absentWithoutTokens(context), check];
}
