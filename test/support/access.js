// Random histories of tokens, sign-ins, restores and time, on two services that share a ledger, against a simple model.
import { expect, onTestFinished } from 'vitest';
import { backUpLedger, openLedger, restoreLedger } from '../../src/issuer/index.ts';
import { storeOf } from '../../src/issuer/ledger/store.ts';
import { addToken, allTokens, removeToken } from '../../src/issuer/ledger/tokens.ts';
import { workspace } from './cli.js';
import { chanceOf } from './seats/chance.js';
import { startService, TOKEN } from './service.js';
import { bearing, signIn, visit } from './staff.js';

const HOUR = 3_600_000;
const NAMES = ['ann', 'bob', 'cy'];
const WEIGHTS = { add: 4, remove: 2, signIn: 6, signOut: 2, wait: 2, backUp: 1, restore: 1, change: 4 };

/**
 * After each step, on either host: a token works from its adding to its removal, and a session for 12 hours while its
 * token works and it is not signed out. A read-only one changes nothing. A restore alters none of this.
 * Gives the names of the cases that came up.
 */
export async function simulateAccess(acme, seed, steps) {
  const chance = chanceOf(seed);
  const space = workspace(acme);
  let now = Date.now();
  const options = { space, now: () => now, config: { limits: { requestsPerMinute: 1_000_000 } } };
  const hosts = [await startService(acme, options), await startService(acme, options)];
  await hosts[0].issue({ plan: 'pro', number: '1' });
  const ledger = await openLedger(space.ledger);
  onTestFinished(() => ledger.promises.close());
  const store = storeOf(ledger);

  const tokens = [{ secret: TOKEN, works: true }];
  const sessions = [];
  const seen = new Set();
  let notes = [];
  let backup;
  const host = () => chance.pick(hosts).app;
  const named = (name) => tokens.find((token) => token.name === name && token.works);
  const isOpen = ({ token, until, isEnded }) => token.works && now < until && !isEnded;
  const recent = (list) => chance.pick(list.slice(-5));

  const STEPS = {
    async add(name = chance.pick(NAMES), readOnly = chance.odds(0.4)) {
      const added = store.write(() => addToken(name, readOnly));
      if (named(name)) return expect(added).rejects.toMatchObject({ code: 'exists' });
      if (sessions.some(({ token }) => token.name === name)) seen.add('name given again');
      tokens.push({ name, readOnly, secret: await added, works: true });
    },
    async remove(name = chance.pick(NAMES)) {
      const removed = store.write(() => removeToken(name));
      if (!named(name)) return expect(removed).rejects.toMatchObject({ code: 'invalid-option' });
      await removed;
      if (sessions.some((session) => session.token === named(name) && isOpen(session))) seen.add('removed while in');
      named(name).works = false;
    },
    async signIn(token = chance.odds(0.2) ? tokens[0] : recent(tokens)) {
      const session = await signIn(host(), token.secret);
      expect(session !== undefined).toBe(token.works);
      // The service's clock runs on by some milliseconds, so no wait ends on the hour.
      if (session) sessions.push({ ...session, token, until: now + 12 * HOUR });
    },
    async signOut(session = recent(sessions)) {
      if (!session) return;
      const { status } = await visit(host(), '/admin/sign-out', { ...session, form: { csrf: session.csrf } });
      expect(status).toBe(isOpen(session) ? 303 : 401);
      session.isEnded = true;
    },
    wait() {
      const wasOpen = sessions.filter(isOpen);
      now += chance.between(0, 7) * HOUR + 60_000;
      if (!wasOpen.every(isOpen)) seen.add('lapsed');
    },
    async backUp() {
      const path = space.path(`backup-${chance.next()}.db`);
      await backUpLedger(ledger, path);
      backup = { path, notes, tokens: tokens.filter(({ works }) => works), sessions: sessions.filter(isOpen) };
    },
    async restore() {
      if (!backup) return;
      await restoreLedger(backup.path, space.ledger);
      notes = backup.notes;
      if (backup.tokens.some(({ works }) => !works)) seen.add('restored a removed token');
      if (backup.sessions.some(({ isEnded }) => isEnded)) seen.add('restored an ended session');
    },
    async change({ secret, name, works, readOnly } = recent(tokens)) {
      const request = { method: 'POST', url: '/v1/admin/licenses/1/notes', body: { text: 'Called' } };
      const { statusCode } = await host().inject({ ...request, headers: bearing(secret) });
      expect(statusCode).toBe(works ? (readOnly ? 403 : 200) : 401);
      if (works && readOnly) seen.add('read-only');
      if (works && !readOnly) notes = [name, ...notes];
    },
  };

  async function compare() {
    for (const { secret, works } of tokens) {
      const { status } = await visit(host(), '/v1/admin/licenses/1/seats', { headers: bearing(secret) });
      expect(status).toBe(works ? 200 : 401);
    }
    for (const session of sessions)
      expect((await visit(host(), '/admin/', session)).status).toBe(isOpen(session) ? 302 : 401);
    expect((await store.read(allTokens)).map(({ name }) => name)).toEqual(NAMES.filter(named));
    expect((await chance.pick(hosts).admin('GET', '/1')).notes.map(({ by }) => by.name)).toEqual(notes);
  }

  const taken = [];
  for (let count = 0; count < steps; count++) {
    taken.push(chance.weighted(WEIGHTS));
    try {
      await STEPS[taken.at(-1)]();
      await compare();
    } catch (cause) {
      throw new Error(`Seed ${seed} failed after: ${taken.join(' ')}`, { cause });
    }
  }
  return seen;
}
