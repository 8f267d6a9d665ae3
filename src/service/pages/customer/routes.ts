// The customer's pages. A GET changes nothing, since mail scanners open links.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { CustomerView } from '../../../desk/customers.js';
import { isAddress } from '../../../desk/mail/address.js';
import { sameMachine } from '../../../format/terms/machine.js';
import type { RouteContext } from '../../context.js';
import { forEndUser, refusalOf, sendRefusal, statusOf } from '../../errors.js';
import { limitOf, MINUTE } from '../../limits.js';
import type { Settings } from '../../options.js';
import { machineFrom } from '../fingerprint.js';
import {
  basePath,
  fieldsOf,
  formToken,
  pageHeaders,
  requireFormToken,
  sendLicenseFile,
  sendPage,
  servesPages,
} from '../frame.js';
import type { Form } from '../frame.js';
import { lookOf } from '../look.js';
import { licensePage } from './license.js';
import type { Visit } from './license.js';
import { lapsedPage, lostPage, sentPage, troublePage } from './lost.js';
import { thanksPage } from './thanks.js';

type LinkRequest = FastifyRequest<{ Params: { token: string } }>;

const HOUR = 60 * MINUTE;
const LINKS_PER_ADDRESS = 10;
const LINKS_PER_RECIPIENT = 3;

const ASKED_OFTEN = 'A link for that address was asked for several times just now, so look in its spam folder.';

/** On the page, the way out is right above the form. */
const NO_SEAT = 'All seats are in use. Remove a computer above, and try again.';

function linkRoutes(app: FastifyInstance, { desk, settings }: RouteContext): void {
  const { vendor } = settings.config;
  const pathOf = ({ params }: LinkRequest): string =>
    `${basePath(settings)}/license/${encodeURIComponent(params.token)}`;
  const viewOf = ({ params }: LinkRequest): Promise<CustomerView> => desk.customerView(params.token);
  const show = (request: LinkRequest, reply: FastifyReply, view: CustomerView, more?: Partial<Visit>): FastifyReply =>
    sendPage(
      reply,
      licensePage(view, { vendor, here: pathOf(request), csrf: formToken(request.params.token), ...more }),
    );

  /** A refusal is shown on the page that the form is on. */
  const onForm = (
    name: 'free' | 'add' | 'activate',
    act: (request: LinkRequest, reply: FastifyReply, form: Form) => Promise<FastifyReply>,
  ): void => {
    app.post(`/license/:token/${name}`, async (request: LinkRequest, reply) => {
      requireFormToken(request, request.params.token);
      const form = fieldsOf(request.body);
      try {
        return await act(request, reply, form);
      } catch (error) {
        const refusal = refusalOf(error, request);
        const { code, message } = refusal;
        const own = code === 'seats-taken' ? NO_SEAT : message;
        const problem =
          code === 'seats-taken' || code === 'invalid-request' ? own : forEndUser(refusal, vendor).message;
        const view = await viewOf(request);
        return show(request, reply.code(statusOf(refusal)), view, {
          problem,
          form: name === 'free' ? undefined : form,
        });
      }
    });
    // The address that the browser shows after a refusal.
    app.get(`/license/:token/${name}`, (request: LinkRequest, reply) => reply.redirect(pathOf(request), 303));
  };
  const takeSeat = async (request: LinkRequest, form: Form): Promise<{ machine: string; file: string }> => {
    const machine = machineFrom(form, (await viewOf(request)).seats);
    return { machine, file: await desk.customerSeat({ token: request.params.token, machine, name: form.name }) };
  };

  app.get('/license/:token', async (request: LinkRequest, reply) => {
    const { freed, added } = fieldsOf(request.query);
    const view = await viewOf(request);
    const seat = view.seats.find(({ machine }) => added !== undefined && sameMachine(machine, added));
    return show(request, reply, view, { removed: freed !== undefined, added: seat });
  });
  app.get('/license/:token/download', async (request: LinkRequest, reply) => {
    const view = await viewOf(request);
    return view.file === undefined ? show(request, reply.code(403), view) : sendLicenseFile(reply, view.file);
  });
  onForm('free', async (request, reply, { machine = '' }) => {
    await desk.customerFree({ token: request.params.token, machine });
    return reply.redirect(`${pathOf(request)}?freed=1`, 303);
  });
  onForm('add', async (request, reply, form) => {
    const { machine } = await takeSeat(request, form);
    return reply.redirect(`${pathOf(request)}?added=${encodeURIComponent(machine)}`, 303);
  });
  onForm('activate', async (request, reply, form) => {
    // Nobody types into this one, and a program may give it any one word.
    const ownId = /\s/.test(form.machine ?? '') ? form.ownId : 'yes';
    return sendLicenseFile(reply, (await takeSeat(request, { ...form, ownId })).file);
  });
}

function emailOf(request: FastifyRequest): string {
  return fieldsOf(request.body).email ?? '';
}

function lostRoutes(app: FastifyInstance, { desk, settings, chores }: RouteContext): void {
  const limitAddress = limitOf(app, LINKS_PER_ADDRESS, HOUR);
  const limitRecipient = limitOf(
    app,
    LINKS_PER_RECIPIENT,
    HOUR,
    (request) => emailOf(request).toLowerCase(),
    ASKED_OFTEN,
  );
  for (const path of ['/', '/lost']) app.get(path, (_, reply) => sendPage(reply, lostPage(settings)));
  app.post('/lost', async (request, reply) => {
    const email = emailOf(request);
    await limitAddress(request, reply);
    if (!isAddress(email)) {
      const problem = 'That is not an email address. Check it and try again.';
      return sendPage(reply.code(400), lostPage(settings, { value: email, problem }));
    }
    await limitRecipient(request, reply);
    // Not waited for, so that the time taken does not tell whether the address is known.
    void chores.later(() => desk.askForLinks(email));
    return sendPage(reply, sentPage(settings));
  });
}

export async function customerPages(app: FastifyInstance, context: RouteContext): Promise<void> {
  const { settings } = context;
  await servesPages(app, context);
  app.addHook('onRequest', context.limitRequests);
  app.setErrorHandler((error, request, reply) => {
    const refusal = refusalOf(error, request);
    const { code, message } = refusal;
    const page =
      code === 'bad-link' ? lapsedPage(settings, message) : troublePage(settings, 'That did not work', message);
    return sendPage(reply.code(statusOf(refusal)), page);
  });
  linkRoutes(app, context);
  lostRoutes(app, context);
  thanksPage(app, context);
}

/** Answers for a route that there is not: with a page to a browser, and with JSON to a program. */
export function notFoundHandler(settings: Settings): (request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  const look = lookOf(settings.config.vendor);
  const page = look.render(
    troublePage(settings, 'There is no such page', 'If you followed a link from a mail, check that it is complete.'),
  );
  return ({ headers, url }, reply) =>
    headers.accept?.includes('text/html') && !url.startsWith('/v1/')
      ? reply.code(404).headers(pageHeaders(look)).type('text/html; charset=utf-8').send(page)
      : sendRefusal(reply, { code: 'not-found', message: 'There is no such route. See /openapi.json.' });
}
