// What operators and their tools ask, and what is noted of every request for them.
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { hasAnyToken, requireToken } from '../admin-token.js';
import type { RouteContext } from '../context.js';
import { probeLedger } from '../readiness.js';
import type { Probe } from '../readiness.js';
import { ADMIN_ONLY } from '../schemas.js';

function withoutAdminRoutes(document: { paths?: object }): object {
  const isOpen = (methods: object): boolean => Object.values(methods).every((route: object) => !('security' in route));
  const paths = Object.entries(document.paths ?? {}).filter(([, methods]) => isOpen(methods as object));
  return { ...document, paths: Object.fromEntries(paths) };
}

export function statusRoutes(app: FastifyInstance, context: RouteContext, signerProbe: Probe): void {
  const { desk } = context;
  const ledgerProbe = probeLedger(() => desk.tryLedger(), app.log);
  const registry = new Registry();
  const durations = new Histogram({
    name: 'licsign_request_seconds',
    help: 'Requests, by route and status',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2, 10],
    registers: [registry],
  });
  // A route's pattern, never its URL, which may hold a token or an email address.
  app.addHook('onResponse', (request, reply, done) => {
    const labels = { method: request.method, route: request.routeOptions.url ?? 'none', status: reply.statusCode };
    durations.observe(labels, reply.elapsedTime / 1000);
    request.log.debug({ ...labels, ms: Math.round(reply.elapsedTime) }, 'request');
    done();
  });

  app.get('/healthz', { schema: { summary: 'Whether the process answers' } }, () => ({ status: 'ok' }));
  app.get('/readyz', { schema: { summary: 'Whether the ledger and the signer work' } }, async (_, reply) => {
    const [ledger, signer] = await Promise.all([ledgerProbe.health(), signerProbe.health()]);
    const isReady = ledger === 'ok' && signer === 'ok';
    void reply.code(isReady ? 200 : 503).header('cache-control', 'no-store');
    return { status: isReady ? 'ok' : 'failing', ledger, signer };
  });
  app.get('/openapi.json', { schema: { hide: true }, onRequest: context.limitRequests }, async () =>
    (await hasAnyToken(context)) ? app.swagger() : withoutAdminRoutes(app.swagger()),
  );

  collectDefaultMetrics({ register: registry });
  new Gauge({
    name: 'licsign_backup_age_seconds',
    help: 'Since the last backup; infinite without one, and while the ledger cannot be read',
    registers: [registry],
    async collect() {
      const isReadable = (await ledgerProbe.health()) === 'ok';
      this.set(isReadable ? (await desk.backupAge().catch(() => Infinity)) / 1000 : Infinity);
    },
  });
  const schema = { summary: 'Metrics for Prometheus', ...ADMIN_ONLY };
  app.get('/metrics', { schema, onRequest: requireToken(context) }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
