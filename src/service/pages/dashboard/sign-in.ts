// Who may see the dashboard.
import cookie from '@fastify/cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Desk } from '../../../desk/desk.js';
import { fail } from '../../../format/errors.js';
import { refuseReadOnly } from '../../../issuer/ledger/actors.js';
import type { Holder } from '../../../issuer/ledger/tokens.js';
import { deskOfHolder, onlyLooks } from '../../admin-token.js';
import type { RouteContext } from '../../context.js';
import { refusalOf, statusOf } from '../../errors.js';
import { limitOf, MINUTE } from '../../limits.js';
import { fieldsOf, formToken, requireFormToken, sendPage } from '../frame.js';
import type { Page } from '../frame.js';
import { html } from '../html.js';
import { alert, card, field, hidden } from '../parts.js';
import { endSession, holderOfSession, SESSION_COOKIE, SESSION_SECONDS, startSession } from './session.js';

const SIGN_INS_PER_MINUTE = 10;

const SIGN_IN = '/admin/sign-in';
const SIGN_OUT = '/admin/sign-out';

/** What may follow /admin: names that cannot climb out of it, and a query. */
const WITHIN_DASHBOARD = /^(\/[a-z][\w.-]*)*(\?[!-~]*)?$/;

/** A member of staff who is signed in. */
export interface Visitor extends Holder {
  /** What this session's forms carry. */
  csrf: string;
  /** It records their name, and can change nothing on a GET. */
  desk: Desk;
}

const visitors = new WeakMap<FastifyRequest, Visitor>();

export function visitorOf(request: FastifyRequest): Visitor | undefined {
  return visitors.get(request);
}

function sessionOf(request: FastifyRequest): string {
  return request.cookies?.[SESSION_COOKIE] ?? '';
}

/** The page to open after signing in, as what follows /admin. It is "" for the first page. */
function nextOf(request: FastifyRequest): string {
  const next = onlyLooks(request) ? request.url.replace(/^\/admin/, '') : (fieldsOf(request.body).next ?? '');
  return WITHIN_DASHBOARD.test(next) ? next : '';
}

function signInPage(root: string, request: FastifyRequest, problem?: string): Page {
  const next = nextOf(request);
  const hint = 'Use your own. If you have none, ask whoever runs this service.';
  return {
    title: 'Sign in',
    lead: next && 'The page that you asked for opens next.',
    width: 'narrow',
    body: [
      alert('bad', problem),
      card(
        {},
        html`<form method="post" action="${root}/sign-in" class="stack">
          ${hidden({ next })}
          ${field({ name: 'token', label: 'Admin token', type: 'password', autocomplete: 'current-password', required: true, hint })}
          <p><button>Sign in</button></p>
        </form>`,
      ),
    ],
  };
}

/** Every other route of `app` then needs a session. All but a GET needs that session's form token, and leave to write. */
export async function guardPages(app: FastifyInstance, context: RouteContext, root: string): Promise<void> {
  const { desk, settings, limitRequests } = context;
  const limitSignIns = limitOf(app, SIGN_INS_PER_MINUTE, MINUTE);
  await app.register(cookie);
  app.setErrorHandler((error, request, reply) => {
    const refusal = refusalOf(error, request);
    return sendPage(reply.code(statusOf(refusal)), signInPage(root, request, refusal.message));
  });
  app.addHook('preHandler', async (request, reply) => {
    const [session, { url }] = [sessionOf(request), request.routeOptions];
    if (url === SIGN_IN) return undefined;
    const holder = await holderOfSession(context, session);
    if (!holder) {
      await limitRequests(request, reply);
      const problem =
        onlyLooks(request) || url === SIGN_OUT ? undefined : 'You are signed out, so nothing was changed.';
      return sendPage(reply.code(url === '/admin' ? 200 : 401), signInPage(root, request, problem));
    }
    const { name, readOnly } = holder;
    visitors.set(request, { name, readOnly, csrf: formToken(session), desk: deskOfHolder(desk, holder, request) });
    if (onlyLooks(request)) return undefined;
    requireFormToken(request, session);
    if (readOnly && url !== SIGN_OUT) refuseReadOnly();
    return undefined;
  });

  app.post(SIGN_IN, async (request, reply) => {
    const session = await startSession(context, fieldsOf(request.body).token ?? '');
    if (session === undefined) {
      await limitSignIns(request, reply);
      fail('unauthorized', 'That token is not known here. Check that you copied all of it, or ask for a new one.');
    }
    const secure = settings.publicUrl?.startsWith('https:') ? true : 'auto';
    // With Lax, another site's link brings the cookie, and its forms, frames and scripts do not.
    const flags = { path: root, httpOnly: true, sameSite: 'lax', secure, maxAge: SESSION_SECONDS } as const;
    return reply.setCookie(SESSION_COOKIE, session, flags).redirect(root + nextOf(request), 303);
  });
  app.post(SIGN_OUT, async (request, reply) => {
    await endSession(context, sessionOf(request));
    return reply.clearCookie(SESSION_COOKIE, { path: root }).redirect(root, 303);
  });
}
