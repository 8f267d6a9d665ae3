// The routes that shops call.
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { MIB } from '../../format/text.js';
import type { RouteContext } from '../context.js';
import { shopSchema } from '../schemas.js';
import { refuseEvent } from '../shops/json.js';
import { PADDLE, readPaddleEvent } from '../shops/paddle.js';
import { checkSignature } from '../shops/signature.js';
import { readStripeEvent, STRIPE } from '../shops/stripe.js';

/** Paddle waits five seconds. An event that is stored is finished later if need be. */
const ANSWER_WITHIN = 2500;

const SHOPS = [
  { shop: 'stripe', scheme: STRIPE, read: readStripeEvent },
  { shop: 'paddle', scheme: PADDLE, read: readPaddleEvent },
] as const;

function parseEvent(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    refuseEvent('it is not JSON');
  }
}

export function shopRoutes(app: FastifyInstance, { desk, settings, chores, limitRequests }: RouteContext): void {
  // The signature covers the very bytes.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));

  for (const { shop, scheme, read } of SHOPS) {
    const secret = settings.shopSecrets[shop];
    if (secret === undefined) continue;
    app.post<{ Body: Buffer | undefined }>(
      `/v1/shops/${shop}`,
      { schema: shopSchema(shop), bodyLimit: MIB },
      async (request, reply) => {
        const started = performance.now();
        const body = request.body ?? Buffer.alloc(0);
        try {
          checkSignature(scheme, String(request.headers[scheme.header] ?? ''), body, secret, Date.now());
        } catch (error) {
          // Only these count, since a shop sends a day's renewals from a few addresses.
          await limitRequests(request, reply);
          throw error;
        }
        const event = read(parseEvent(body));
        if (!event) return {};
        const id = await desk.storeEvent(event);
        const left = Math.max(0, ANSWER_WITHIN - (performance.now() - started));
        await Promise.race([chores.later(() => desk.settleEvent(id)), sleep(left, undefined, { ref: false })]);
        return {};
      },
    );
  }
}
