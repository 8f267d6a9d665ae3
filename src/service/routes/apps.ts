// The routes that apps call.
import cors from '@fastify/cors';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { ActivateRequest, RefreshRequest } from '../../desk/apps.js';
import type { KeyHolder } from '../../desk/credential.js';
import type { DeactivateRequest } from '../../desk/moves.js';
import type { TrialRequest } from '../../desk/trials.js';
import { errorCode } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import type { RouteContext } from '../context.js';
import { forEndUser, sendRefusal } from '../errors.js';
import { limitOf, MINUTE } from '../limits.js';
import { ACTIVATE, DEACTIVATE, REFRESH, REVOCATIONS, SEATS, TRIAL } from '../schemas.js';

export async function appRoutes(app: FastifyInstance, { desk, settings, limitRequests }: RouteContext): Promise<void> {
  const { limits, vendor } = settings.config;
  const limitWrongKeys = limitOf(app, limits.wrongKeysPerMinute, MINUTE);
  const limitTrials = limitOf(app, limits.trialsPerDay, DAY);

  // Any license must fit, escaped as JSON: one with many named users is large.
  const bodyLimit = 2 * MAX_LICENSE_BYTES;

  // No cookie counts here, so any page may call.
  await app.register(cors, {
    origin: '*',
    methods: ['GET', 'POST'],
    exposedHeaders: ['retry-after', 'etag'],
    maxAge: 86_400,
    strictPreflight: false,
  });
  app.addHook('onRequest', async (request, reply) => {
    void reply.header('cross-origin-resource-policy', 'cross-origin').header('cache-control', 'no-store');
    await limitRequests(request, reply);
  });

  /** Only wrong keys are held back. A colleague behind the same address can still activate. */
  async function withKey<Answer>(
    request: FastifyRequest,
    reply: FastifyReply,
    answer: Promise<Answer>,
  ): Promise<Answer> {
    try {
      return await answer;
    } catch (error) {
      if (errorCode(error) === 'unknown-key') await limitWrongKeys(request, reply);
      throw error;
    }
  }

  app.post<{ Body: ActivateRequest }>('/v1/activate', { schema: ACTIVATE }, (request, reply) =>
    withKey(request, reply, desk.activate(request.body)),
  );

  app.post<{ Body: KeyHolder }>('/v1/seats', { schema: SEATS }, (request, reply) =>
    withKey(request, reply, desk.seatsInUse(request.body)),
  );

  app.post<{ Body: RefreshRequest }>('/v1/refresh', { schema: REFRESH, bodyLimit }, async (request, reply) => {
    const answer = await desk.refresh(request.body);
    return 'license' in answer ? answer : sendRefusal(reply, { ...forEndUser(answer, vendor), notice: answer.notice });
  });

  app.post<{ Body: DeactivateRequest }>('/v1/deactivate', { schema: DEACTIVATE, bodyLimit }, (request, reply) =>
    withKey(request, reply, desk.deactivate(request.body)),
  );

  app.post<{ Body: TrialRequest }>('/v1/trials', { schema: TRIAL }, async (request, reply) => {
    if (await desk.isNewTrial(request.body)) await limitTrials(request, reply);
    return desk.startTrial(request.body);
  });

  app.get('/v1/revocations', { schema: REVOCATIONS }, async (request, reply) => {
    const { text, tag } = await desk.revocationList();
    // Weak, since each process signs its own copy of the same list.
    void reply.header('etag', `W/"${tag}"`).header('cache-control', 'no-cache');
    if (request.headers['if-none-match']?.includes(`"${tag}"`)) return reply.code(304).send();
    return reply.type('application/xml; charset=utf-8').send(text);
  });
}
