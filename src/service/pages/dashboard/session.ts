// A session is a random cookie whose hash is in the ledger, so it starts and ends on all hosts at once.
import { createHmac } from 'node:crypto';
import { randomSecret } from '../../../issuer/ledger/secrets.js';
import type { Holder } from '../../../issuer/ledger/tokens.js';
import { holderOf } from '../../admin-token.js';
import type { RouteContext } from '../../context.js';

export const SESSION_COOKIE = 'licsign_admin';
export const SESSION_SECONDS = 12 * 3600;

/** Marks the cookie of a sign-in with LICSIGN_ADMIN_TOKEN. */
const OF_ADMIN = 'admin.';

/**
 * What the ledger knows a session by. It has no row for LICSIGN_ADMIN_TOKEN, so that token is mixed in, and another
 * ends its sessions. The first word keeps whoever had the old one from sending the mixture as a cookie.
 */
function secretOf({ settings }: RouteContext, cookie: string): string {
  if (!cookie.startsWith(OF_ADMIN) || settings.adminToken === undefined) return `token ${cookie}`;
  return `admin ${createHmac('sha256', settings.adminToken).update(cookie).digest('base64url')}`;
}

/** Gives the cookie, or undefined for a token that is nobody's. */
export async function startSession(context: RouteContext, token: string): Promise<string | undefined> {
  const holder = await holderOf(context, token);
  if (!holder) return undefined;
  const isAdmin = holder.name === undefined;
  const cookie = (isAdmin ? OF_ADMIN : '') + randomSecret();
  await context.desk.startSession({
    secret: secretOf(context, cookie),
    token: isAdmin ? undefined : token,
    length: SESSION_SECONDS * 1000,
  });
  return cookie;
}

export async function holderOfSession(context: RouteContext, cookie: string): Promise<Holder | undefined> {
  return cookie === '' ? undefined : context.desk.holderOfSession(secretOf(context, cookie));
}

export function endSession(context: RouteContext, cookie: string): Promise<void> {
  return context.desk.endSession(secretOf(context, cookie));
}
