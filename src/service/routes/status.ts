// What operators and their tools ask, and what is noted of every request for them.
import type { FastifyInstance } from 'fastify';
import { collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import { requireToken } from '../admin-token.js';
import type { RouteContext } from '../context.js';
import { ADMIN_ONLY } from '../schemas.js';

export function statusRoutes(app: FastifyInstance, context: RouteContext): void {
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
  app.get('/openapi.json', { schema: { hide: true }, onRequest: context.limitRequests }, () => app.swagger());

  const { adminToken } = context.settings;
  if (adminToken === undefined) return;
  collectDefaultMetrics({ register: registry });
  const schema = { summary: 'Metrics for Prometheus', ...ADMIN_ONLY };
  app.get('/metrics', { schema, onRequest: requireToken(context, adminToken) }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
