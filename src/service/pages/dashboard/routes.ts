// The vendor's dashboard.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { refuseForgotten } from '../../../issuer/ledger/events.js';
import type { RouteContext } from '../../context.js';
import { refusalOf, statusOf } from '../../errors.js';
import { basePath, fieldsOf, sendLicenseFile, sendPage, servesPages } from '../frame.js';
import type { Page } from '../frame.js';
import { carryOut, DONE, MESSAGES } from './actions.js';
import type { Action } from './actions.js';
import { dashboardPage, licenseUrl } from './layout.js';
import type { Screen } from './layout.js';
import { detailsPage } from './license.js';
import { issuePage, listPage, PAGE_ROWS } from './licenses.js';
import { overviewPage } from './overview.js';
import { guardPages, visitorOf } from './sign-in.js';

function signedInPages(app: FastifyInstance, { desk, settings, refusals }: RouteContext, root: string): void {
  const screenOf = (request: FastifyRequest, more?: Partial<Screen>): Screen => {
    const { done = '' } = fieldsOf(request.query);
    const message = Object.hasOwn(MESSAGES, done) ? MESSAGES[done as keyof typeof MESSAGES] : undefined;
    return {
      root,
      csrf: visitorOf(request)?.csrf ?? '',
      hasSmtp: settings.smtpUrl !== undefined,
      done: message,
      ...more,
    };
  };
  const overview = async (screen: Screen): Promise<Page> =>
    overviewPage(screen, await desk.overview(), await desk.attention(), refusals.list());
  const details = async (screen: Screen, number: string = ''): Promise<Page> =>
    detailsPage(screen, await desk.details(number));

  app.setErrorHandler((error, request, reply) => {
    if (!visitorOf(request)) throw error;
    const refusal = refusalOf(error, request);
    const page = dashboardPage(screenOf(request, { problem: refusal.message }), 'That did not work');
    return sendPage(reply.code(statusOf(refusal)), page);
  });

  app.get('/admin', async (request, reply) => sendPage(reply, await overview(screenOf(request))));
  app.get('/admin/', (_, reply) => reply.redirect(root));
  app.get('/admin/issue', (request, reply) => sendPage(reply, issuePage(screenOf(request), settings.config.plans)));
  app.get('/admin/license', async (request, reply) =>
    sendPage(reply, await details(screenOf(request), fieldsOf(request.query).number)),
  );
  app.get('/admin/licenses', async (request, reply) => {
    const { search, after } = fieldsOf(request.query);
    return sendPage(
      reply,
      listPage(screenOf(request), await desk.find({ search, after, limit: PAGE_ROWS + 1 }), search),
    );
  });
  app.get('/admin/download', async (request, reply) => {
    const { license, number } = await desk.details(fieldsOf(request.query).number ?? '');
    return sendLicenseFile(reply, license ?? refuseForgotten(number));
  });

  for (const action of Object.keys(DONE) as Action[]) {
    app.post(`/admin/${action}`, async (request, reply): Promise<FastifyReply> => {
      const form = { ...fieldsOf(request.query), ...fieldsOf(request.body) };
      try {
        const changed = await carryOut(desk, action, form);
        const target = changed ? `${licenseUrl(screenOf(request), changed.number)}&` : `${root}?`;
        return await reply.redirect(`${target}done=${changed?.caveat ?? action}`, 303);
      } catch (error) {
        // The form comes back with what was typed.
        const refusal = refusalOf(error, request);
        const screen = screenOf(request, { problem: refusal.message, form });
        void reply.code(statusOf(refusal));
        if (action === 'issue') return sendPage(reply, issuePage(screen, settings.config.plans));
        return sendPage(reply, await (form.number ? details(screen, form.number) : overview(screen)));
      }
    });
  }
}

export async function dashboardPages(app: FastifyInstance, context: RouteContext, adminToken: string): Promise<void> {
  const root = `${basePath(context.settings)}/admin`;
  await servesPages(app, context);
  await guardPages(app, context, adminToken, root);
  await app.register((scope) => Promise.resolve(signedInPages(scope, context, root)));
}
