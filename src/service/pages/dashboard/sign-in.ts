// Who may see the dashboard.
import cookie from '@fastify/cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Desk } from '../../../desk/desk.js';
import { fail } from '../../../format/errors.js';
import { sameSecret } from '../../admin-token.js';
import type { RouteContext } from '../../context.js';
import { refusalOf, statusOf } from '../../errors.js';
import { limitOf, MINUTE } from '../../limits.js';
import { fieldsOf, formToken, requireFormToken, sendPage } from '../frame.js';
import type { Page } from '../frame.js';
import { html } from '../html.js';
import { alert } from '../parts.js';
import { SESSION_COOKIE, SESSION_SECONDS, sessionsFor } from './session.js';

const SIGN_INS_PER_MINUTE = 10;

/** A member of staff who is signed in. */
export interface Visitor {
  name: string | undefined;
  readOnly: boolean;
  /** What this session's forms carry. */
  csrf: string;
  desk: Desk;
}

const visitors = new WeakMap<FastifyRequest, Visitor>();

export function visitorOf(request: FastifyRequest): Visitor | undefined {
  return visitors.get(request);
}

function sessionOf(request: FastifyRequest): string {
  return request.cookies?.[SESSION_COOKIE] ?? '';
}

function signInPage(root: string, problem?: string): Page {
  return {
    title: 'Sign in',
    body: [
      alert('bad', problem),
      html`<form method="post" action="${root}/sign-in" class="fields">
        <label>Admin token<input name="token" type="password" autocomplete="current-password" required /></label>
        <p><button>Sign in</button></p>
      </form>`,
    ],
  };
}

/** Every other route of `app` then needs a session, and every form that session's token. */
export async function guardPages(
  app: FastifyInstance,
  { desk, settings, limitRequests }: RouteContext,
  adminToken: string,
  root: string,
): Promise<void> {
  const sessions = sessionsFor(adminToken);
  const limitSignIns = limitOf(app, SIGN_INS_PER_MINUTE, MINUTE);
  await app.register(cookie);
  app.setErrorHandler((error, request, reply) => {
    const refusal = refusalOf(error, request);
    return sendPage(reply.code(statusOf(refusal)), signInPage(root, refusal.message));
  });
  app.addHook('preHandler', async (request, reply) => {
    const [session, { url }] = [sessionOf(request), request.routeOptions];
    if (url === '/admin/sign-in') return undefined;
    if (!sessions.isOpen(session)) {
      await limitRequests(request, reply);
      return sendPage(reply.code(url === '/admin' ? 200 : 401), signInPage(root));
    }
    visitors.set(request, { name: undefined, readOnly: false, csrf: formToken(session), desk });
    if (request.method === 'POST') requireFormToken(request, session);
    return undefined;
  });

  app.post('/admin/sign-in', async (request, reply) => {
    if (!sameSecret(fieldsOf(request.body).token ?? '', adminToken)) {
      await limitSignIns(request, reply);
      fail('unauthorized', 'That is not the admin token. It is the value of LICSIGN_ADMIN_TOKEN.');
    }
    const secure = settings.publicUrl?.startsWith('https:') ? true : 'auto';
    const flags = { path: root, httpOnly: true, sameSite: 'strict', secure, maxAge: SESSION_SECONDS } as const;
    return reply.setCookie(SESSION_COOKIE, sessions.start(), flags).redirect(root, 303);
  });
  app.post('/admin/sign-out', (request, reply) => {
    sessions.end(sessionOf(request));
    return reply.clearCookie(SESSION_COOKIE, { path: root }).redirect(root, 303);
  });
}
