// The vendor's dashboard.
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Profile } from '../../../desk/profile.js';
import { fail } from '../../../format/errors.js';
import { refuseReadOnly } from '../../../issuer/ledger/actors.js';
import { refuseForgotten } from '../../../issuer/ledger/events.js';
import type { RouteContext } from '../../context.js';
import { refusalOf, statusOf } from '../../errors.js';
import { MINUTE } from '../../limits.js';
import { basePath, fieldsOf, sendLicenseFile, sendPage, servesPages } from '../frame.js';
import type { Form, Page } from '../frame.js';
import { html } from '../html.js';
import { linkButton } from '../parts.js';
import { ACTIONS } from './actions.js';
import type { Outcome } from './actions.js';
import { erasePage, keyPage, revokePage } from './confirmations.js';
import { editPage } from './edit-form.js';
import { csvOf } from './export.js';
import { activatePage, extendPage, issuePage, planPage, salePage } from './forms.js';
import { dashboardPage, urlOf } from './layout.js';
import type { Screen } from './layout.js';
import { licensePage } from './license.js';
import { listPage, PAGE_ROWS } from './licenses.js';
import { readListQuery } from './list-query.js';
import { noticeOf } from './notices.js';
import { overviewPage } from './overview.js';
import { guardPages, visitorOf } from './sign-in.js';
import { inPageWords } from './words.js';

type View = (screen: Screen, query: Form) => Promise<Page>;

/** The edit form carries each of a license's users twice. */
const LARGEST_FORM = 2 * 2 ** 20;

const OBSTACLES = {
  forgotten: 'That cannot be done, since the customer was erased.',
  revoked: 'That cannot be done, since the license is revoked.',
};

/** In one of the `barring` states, the license's own page says why. What was typed already still comes back. */
function ofLicense(
  page: (screen: Screen, license: Profile) => Page | Promise<Page>,
  ...barring: (keyof typeof OBSTACLES)[]
): View {
  return async (screen, { number = '' }) => {
    const license = await screen.desk.profile(number);
    const state = !screen.typed && barring.find((name) => license[name]);
    return state ? licensePage({ ...screen, problem: OBSTACLES[state] }, license) : page(screen, license);
  };
}

/** By route: the page whose form posts there, and which comes back if that is refused. */
const FORMS: Record<string, View> = {
  issue: async (screen, { purchase }) =>
    purchase === undefined ? issuePage(screen) : salePage(screen, await screen.desk.sale(purchase)),
  edit: ofLicense(editPage, 'forgotten', 'revoked'),
  renew: ofLicense(extendPage, 'forgotten', 'revoked'),
  plan: ofLicense(planPage, 'forgotten', 'revoked'),
  activate: ofLicense(activatePage, 'forgotten', 'revoked'),
  revoke: ofLicense(revokePage, 'revoked'),
  key: ofLicense(keyPage, 'forgotten'),
  erase: ofLicense(
    async (screen, license) => erasePage(screen, license, await screen.desk.namesakes(license.number)),
    'forgotten',
  ),
};

function requireWriter({ readOnly }: Screen): void {
  if (readOnly) refuseReadOnly();
}

function sendOutcome(reply: FastifyReply, screen: Screen, outcome: Outcome): FastifyReply {
  if ('page' in outcome) return sendPage(reply, outcome.page);
  if ('file' in outcome) return sendLicenseFile(reply, outcome.file);
  const { number, done } = outcome;
  const url = number === undefined ? `${screen.root}?done=${done}` : urlOf(screen, 'license', { number, done });
  return reply.redirect(url, 303);
}

function signedInPages(app: FastifyInstance, { settings, refusals }: RouteContext, root: string): void {
  const screenOf = (request: FastifyRequest): Screen => {
    const visitor = visitorOf(request) ?? fail('unauthorized', 'Sign in first.');
    const screen = { ...visitor, root, hasSmtp: settings.smtpUrl !== undefined, plans: settings.config.plans };
    return { ...screen, notice: noticeOf(screen, fieldsOf(request.query)) };
  };
  const refused = (error: unknown, request: FastifyRequest, reply: FastifyReply): Screen => {
    const refusal = refusalOf(error, request);
    void reply.code(statusOf(refusal));
    return { ...screenOf(request), problem: inPageWords(refusal.message) };
  };
  const show = (path: string, view: View): void =>
    void app.get(path, async (request, reply) =>
      sendPage(reply, await view(screenOf(request), fieldsOf(request.query))),
    );
  const overview: View = async (screen) =>
    overviewPage(screen, await screen.desk.overview(), await screen.desk.attention(), refusals.list());
  const license = ofLicense(licensePage);

  app.setErrorHandler((error, request, reply) => {
    if (!visitorOf(request)) throw error;
    const screen = refused(error, request, reply);
    const body = html`<p>${linkButton(urlOf(screen, 'licenses'), 'Go to the licenses')}</p>`;
    return sendPage(reply, dashboardPage(screen, { title: 'That did not work', body }));
  });

  show('/admin', overview);
  app.get('/admin/', (_, reply) => reply.redirect(root));
  show('/admin/license', license);
  show('/admin/licenses', async (screen, fields) => {
    const query = readListQuery(fields);
    const { selection, sort, page } = query;
    const listing = await screen.desk.browse({ selection, sort, offset: (page - 1) * PAGE_ROWS, limit: PAGE_ROWS });
    return listPage(screen, query, listing);
  });
  app.get('/admin/licenses.csv', async (request, reply) => {
    const { desk } = screenOf(request);
    const numbers = await desk.numbersIn(readListQuery(fieldsOf(request.query)));
    return reply
      .type('text/csv; charset=utf-8')
      .header('content-disposition', 'attachment; filename="licenses.csv"')
      .send(Readable.from(csvOf(desk, numbers), { objectMode: false }));
  });
  app.get('/admin/download', async (request, reply) => {
    const screen = screenOf(request);
    requireWriter(screen);
    const { license: file, number } = await screen.desk.details(fieldsOf(request.query).number ?? '');
    return sendLicenseFile(reply, file ?? refuseForgotten(number));
  });
  for (const [route, view] of Object.entries(FORMS)) {
    show(`/admin/${route}`, (screen, query) => {
      requireWriter(screen);
      return view(screen, query);
    });
  }

  for (const [route, action] of Object.entries(ACTIONS)) {
    app.post(`/admin/${route}`, { bodyLimit: route === 'edit' ? LARGEST_FORM : undefined }, async (request, reply) => {
      const form = { ...fieldsOf(request.query), ...fieldsOf(request.body) };
      const screen = screenOf(request);
      try {
        const origin = `${request.protocol}://${request.host}`;
        return await sendOutcome(reply, screen, await action(screen, { ...form, number: form.number ?? '' }, origin));
      } catch (error) {
        const view = (!form.undo && FORMS[route]) || (form.number ? license : overview);
        return sendPage(reply, await view({ ...refused(error, request, reply), typed: form }, form));
      }
    });
  }
}

export async function dashboardPages(app: FastifyInstance, context: RouteContext): Promise<void> {
  const root = `${basePath(context.settings)}/admin`;
  await servesPages(app, context);
  // So that no page waits for it, after an upgrade or a large job.
  context.chores.every(MINUTE, async (stopping) => {
    while (!stopping.aborted && (await context.desk.catalogSome()));
  });
  await guardPages(app, context, root);
  await app.register((scope) => Promise.resolve(signedInPages(scope, context, root)));
}
