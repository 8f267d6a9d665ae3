// What every page has: its frame, its headers, and the guard on its forms.
import { createHmac } from 'node:crypto';
import formbody from '@fastify/formbody';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { FILE_NAME } from '../../desk/mail/letters.js';
import { fail } from '../../format/errors.js';
import { sameSecret } from '../admin-token.js';
import type { RouteContext } from '../context.js';
import type { Settings } from '../options.js';
import { lookOf } from './look.js';
import type { Look, Page } from './look.js';

export type { Page };

export type Form = Partial<Record<string, string>>;

/** For routes in a scope that `servesPages`. */
export function sendPage(reply: FastifyReply, page: Page): FastifyReply {
  return reply.type('text/html; charset=utf-8').send(reply.server.getDecorator<Look>('look').render(page));
}

export function sendLicenseFile(reply: FastifyReply, text: string): FastifyReply {
  return reply
    .type('application/xml; charset=utf-8')
    .header('content-disposition', `attachment; filename="${FILE_NAME}"`)
    .send(text);
}

/** The path under which a proxy serves the service; "" at the root. */
export function basePath({ publicUrl }: Settings): string {
  return publicUrl === undefined ? '' : new URL(publicUrl).pathname.replace(/\/$/, '');
}

/** The fields that are single texts, trimmed. An empty one counts as not given. */
export function fieldsOf(given: unknown): Form {
  const entries = Object.entries(typeof given === 'object' && given !== null ? given : {});
  return Object.fromEntries(
    entries.flatMap(([name, value]) =>
      typeof value === 'string' && value.trim() ? [[name, value.trim().replaceAll('\0', '')]] : [],
    ),
  );
}

/** What the forms of one session or link carry, and another site cannot know. */
export function formToken(secret: string): string {
  return createHmac('sha256', secret).update('form').digest('base64url');
}

export function refuseForm(): never {
  fail('bad-link', 'This form is out of date, or was sent from another site. Open the page again.');
}

export function requireFormToken(request: FastifyRequest, secret: string): void {
  if (!sameSecret(fieldsOf(request.body).csrf ?? '', formToken(secret))) refuseForm();
}

/** Under `no-referrer`, a browser gives a form's origin as "null", and says where it is from in Sec-Fetch-Site. */
function isFromElsewhere({ headers }: FastifyRequest, { publicUrl }: Settings): boolean {
  const { origin = 'null', host, 'sec-fetch-site': site = 'none' } = headers;
  if (site !== 'none') return site !== 'same-origin';
  return (
    origin !== 'null' &&
    origin !== (publicUrl && new URL(publicUrl).origin) &&
    origin.replace(/^https?:\/\//, '') !== host
  );
}

export function pageHeaders({ policy }: Look): Record<string, string> {
  return {
    'content-security-policy': policy,
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    'x-frame-options': 'DENY',
    'x-robots-tag': 'noindex',
  };
}

export async function servesPages(app: FastifyInstance, { settings }: RouteContext): Promise<void> {
  const look = lookOf(settings.config.vendor);
  app.decorate('look', look);
  await app.register(formbody);
  app.addHook('onRoute', (route) => {
    route.schema = { hide: true };
  });
  app.addHook('onRequest', (request, reply, done) => {
    void reply.headers(pageHeaders(look));
    if (request.method === 'POST' && isFromElsewhere(request, settings)) refuseForm();
    done();
  });
}
