// The routes that a vendor's own programs call.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Once } from '../../desk/vendor.js';
import { fail } from '../../format/errors.js';
import { withInstant } from '../../issuer/ledger/story-words.js';
import type { KeyChange } from '../../issuer/lifecycle/activation-key.js';
import type { Changes } from '../../issuer/lifecycle/renew.js';
import type { Terms } from '../../issuer/terms/types.js';
import { deskOf, requireToken } from '../admin-token.js';
import type { RouteContext } from '../context.js';
import { ADMIN } from '../schemas.js';

interface OfLicense<Body = unknown> {
  Params: { number: string };
  Body: Body;
}

type ListQuery = Partial<Record<'search' | 'product' | 'expiring' | 'after' | 'limit', string>>;

const LICENSES = '/v1/admin/licenses';

function onceOf({ headers }: FastifyRequest): Once {
  return { idempotencyKey: headers['idempotency-key'] as string | undefined };
}

export function adminRoutes(app: FastifyInstance, context: RouteContext): void {
  const { refusals } = context;
  for (const hook of requireToken(context)) app.addHook('onRequest', hook);
  // Revoking needs no body.
  app.addHook('preValidation', (request, _, done) => {
    if (request.body === undefined) request.body = {};
    done();
  });

  app.post<{ Body: Terms & { plan?: string } }>(LICENSES, { schema: ADMIN.issue }, (request) => {
    const { plan, ...terms } = request.body;
    return deskOf(request).issue({ terms, plan, ...onceOf(request) });
  });

  app.get<{ Querystring: ListQuery }>(LICENSES, { schema: ADMIN.list }, async (request) => {
    const { query } = request;
    const limit = Number(query.limit ?? 100);
    const expiring = query.expiring === undefined ? undefined : Number(query.expiring);
    if (expiring !== undefined && query.after)
      fail('invalid-request', 'after cannot be used with expiring. Raise limit instead.');
    const found = await deskOf(request).find({ ...query, expiring, limit: limit + 1 });
    const more = found.length > limit;
    return {
      licenses: found.slice(0, limit),
      more,
      next: more && expiring === undefined ? found[limit - 1]?.number : null,
    };
  });

  app.get<OfLicense>(`${LICENSES}/:number`, { schema: ADMIN.get }, async (request) => ({
    ...(await deskOf(request).details(request.params.number)),
    notes: (await deskOf(request).story(request.params.number)).notes.map(withInstant),
  }));

  app.get<OfLicense>(`${LICENSES}/:number/history`, { schema: ADMIN.history }, async (request) => {
    const { history, earlier } = await deskOf(request).story(request.params.number);
    return { history: history.map(withInstant), earlier };
  });

  app.post<OfLicense<{ text: string }>>(`${LICENSES}/:number/notes`, { schema: ADMIN.note }, async (request) => {
    const { notes } = await deskOf(request).addNote({
      number: request.params.number,
      ...request.body,
      ...onceOf(request),
    });
    return { notes: notes.map(withInstant) };
  });

  app.post<OfLicense<Changes & { plan?: string; extendOnly?: boolean }>>(
    `${LICENSES}/:number/renew`,
    { schema: ADMIN.renew },
    (request) => {
      const { plan, extendOnly, ...changes } = request.body;
      return deskOf(request).renew({ number: request.params.number, changes, plan, extendOnly, ...onceOf(request) });
    },
  );

  app.post<OfLicense<{ reason?: string; undo?: boolean }>>(
    `${LICENSES}/:number/revoke`,
    { schema: ADMIN.revoke },
    (request) => {
      const { reason, undo = false } = request.body;
      return deskOf(request).revoke({ number: request.params.number, reason, undo, ...onceOf(request) });
    },
  );

  app.post<OfLicense<KeyChange>>(`${LICENSES}/:number/activation-key`, { schema: ADMIN.key }, (request) =>
    deskOf(request).makeKey({ number: request.params.number, ...request.body, ...onceOf(request) }),
  );

  app.post<OfLicense>(`${LICENSES}/:number/send`, { schema: ADMIN.send }, (request) =>
    deskOf(request).send({ number: request.params.number, ...onceOf(request) }),
  );

  app.get('/v1/admin/attention', { schema: ADMIN.attention }, async (request) => ({
    ...(await deskOf(request).attention()),
    refused: refusals.list(),
  }));

  app.post<{ Params: { id: string } }>('/v1/admin/purchases/:id/run', { schema: ADMIN.run }, async (request) => {
    await deskOf(request).settlePurchase(request.params.id);
    return {};
  });

  app.get<OfLicense>(`${LICENSES}/:number/seats`, { schema: ADMIN.seats }, async (request) => ({
    seats: (await deskOf(request).details(request.params.number)).seatList,
  }));

  app.post<OfLicense<{ machine: string; name?: string; leaseDays?: number }>>(
    `${LICENSES}/:number/seats`,
    { schema: ADMIN.seat },
    (request) => deskOf(request).seat({ ...request.body, number: request.params.number }),
  );

  app.delete<{ Params: { number: string; machine: string } }>(
    `${LICENSES}/:number/seats/:machine`,
    { schema: ADMIN.free },
    (request) =>
      deskOf(request).free({ number: request.params.number, machine: request.params.machine, ...onceOf(request) }),
  );
}
