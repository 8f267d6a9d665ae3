// Puts the service together. Listening and signals are the caller's.
import helmet from '@fastify/helmet';
import rateLimit from '@fastify/rate-limit';
import swagger from '@fastify/swagger';
import Fastify, { LogController } from 'fastify';
import type { FastifyInstance } from 'fastify';
import { deskFor } from '../desk/desk.js';
import { quote } from '../format/errors.js';
import { plainCopy } from '../format/plain-copy.js';
import { absentWithoutTokens } from './admin-token.js';
import { startBackups } from './backups.js';
import { startChores } from './chores.js';
import { startDesk } from './desk/remote.js';
import { errorHandler, handleBadHttp } from './errors.js';
import { limitOf, MINUTE } from './limits.js';
import { postmanFor } from './mail/postman.js';
import { startMailRounds } from './mail/rounds.js';
import { settingsOf } from './options.js';
import type { ServiceOptions } from './options.js';
import { customerPages, notFoundHandler } from './pages/customer/routes.js';
import { dashboardPages } from './pages/dashboard/routes.js';
import { probeSigner } from './readiness.js';
import { adminRoutes } from './routes/admin.js';
import { appRoutes } from './routes/apps.js';
import { shopRoutes } from './routes/shops.js';
import { statusRoutes } from './routes/status.js';
import { MAX_BODY_BYTES } from './schemas.js';
import { Refusals } from './shops/refusals.js';

/** The package's version, put here by the build. */
declare const VERSION: string;

/** A whole request must have arrived by then. */
const SENDER_WAIT = 10_000;
/** On closing, what is in flight gets this long. */
const CLOSING_WAIT = 25_000;

/** How often stored events are looked for whose licenses are still to be written. */
const PENDING_PAUSE = 5000;

function createServer(
  { logLevel = 'silent', logStream = process.stderr, trustProxy }: ServiceOptions,
  handleError: ReturnType<typeof errorHandler>,
): FastifyInstance {
  return Fastify({
    // Fastify's own lines would hold URLs, and those may hold a token or an email address.
    logger: { level: logLevel, stream: logStream, serializers: { req: ({ method }) => ({ method }) } },
    logController: new LogController({ disableRequestLogging: true }),
    // Only the last address is the proxy's own word. Those before it are whatever the client sent.
    trustProxy: trustProxy ? (_, hop) => hop === 0 : false,
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: SENDER_WAIT,
    http: { headersTimeout: SENDER_WAIT, connectionsCheckingInterval: 1000 },
    routerOptions: { maxParamLength: 2000 },
    return503OnClosing: false,
    clientErrorHandler: handleBadHttp,
    ajv: { customOptions: { coerceTypes: false, removeAdditional: false, allowUnionTypes: true } },
    schemaErrorFormatter: ([first], part) => {
      const { additionalProperty } = first?.params ?? {};
      const named = typeof additionalProperty === 'string' ? `: ${quote(additionalProperty)}` : '';
      return new Error(`${part}${first?.instancePath} ${first?.message}${named}.`);
    },
    frameworkErrors: (error, request, reply) =>
      void handleError(Object.assign(error, { statusCode: 400 }), request, reply),
  });
}

/** Lets requests that are in flight finish, and then their connections end. */
function closeGently(app: FastifyInstance): void {
  let deadline: NodeJS.Timeout | undefined;
  app.addHook('preClose', (done) => {
    deadline = setTimeout(() => app.server.closeAllConnections(), CLOSING_WAIT).unref();
    done();
  });
  app.addHook('onSend', (_, reply, payload, done) => {
    if (deadline) void reply.header('connection', 'close');
    done(null, payload);
  });
  app.addHook('onClose', () => clearTimeout(deadline));
}

/**
 * The service as a Fastify instance that is not listening yet. Call its `listen`, pass requests to its `routing`
 * once it is `ready`, or test it with `inject`. Its `close` finishes what is in flight and closes the ledger.
 */
export async function createService(given: ServiceOptions): Promise<FastifyInstance> {
  const options = plainCopy(given);
  const settings = await settingsOf(options);
  const postman = settings.smtpUrl === undefined ? undefined : postmanFor(settings.smtpUrl, settings.config.mail);
  const handleError = errorHandler(settings.config.vendor);
  const app = createServer(options, handleError);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(notFoundHandler(settings));
  app.removeContentTypeParser('text/plain');
  closeGently(app);
  await app.register(helmet, {
    contentSecurityPolicy: { useDefaults: false, directives: { defaultSrc: ["'none'"] } },
    hsts: { includeSubDomains: false },
  });
  await app.register(rateLimit, { global: false, cache: 100_000 });
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'licsign', version: VERSION },
      servers: settings.publicUrl ? [{ url: settings.publicUrl }] : [],
      components: { securitySchemes: { adminToken: { type: 'http', scheme: 'bearer' } } },
    },
  });

  const { ledger, config, trustKeys, allowWeakKey, publicUrl } = settings;
  const signerProbe = probeSigner(options.signer, app.log);
  const desk = await startDesk(
    { ledger, config, trustKeys, allowWeakKey, publicUrl },
    {
      signer: options.signer,
      onSignerFailed: signerProbe.doubt,
      now: options.now,
      onWarning: (message) => app.log.warn(message),
    },
  );
  const chores = startChores(app.log);
  app.addHook('onClose', async () => {
    await chores.stop();
    await desk.close();
  });
  const limitRequests = limitOf(app, config.limits.requestsPerMinute, MINUTE);
  const context = { desk, settings, chores, limitRequests, refusals: new Refusals() };
  // Each group of routes has a scope of its own, so that its hooks and parsers stay there.
  const scoped = async (routes: (scope: FastifyInstance) => unknown): Promise<unknown> =>
    app.register(async (scope) => void (await routes(scope)));
  statusRoutes(app, context, signerProbe);
  await scoped((scope) => appRoutes(scope, { ...context, desk: deskFor(desk, { kind: 'app' }) }));
  await scoped((scope) => shopRoutes(scope, context));
  await scoped((scope) => customerPages(scope, { ...context, desk: deskFor(desk, { kind: 'customer' }) }));
  await scoped((scope) => adminRoutes(scope, context));
  await scoped((scope) => dashboardPages(scope.addHook('onRequest', absentWithoutTokens(context)), context));

  chores.every(PENDING_PAUSE, () => desk.settlePending());
  if (postman) startMailRounds(context, postman, app.log);
  if (settings.backups) startBackups(context, settings.backups, app.log);
  return app;
}
