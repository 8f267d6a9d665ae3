// The C# and Java examples activate at a real service on loopback.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { exportPublicKey } from '../../src/issuer/index.ts';
import { missing } from '../support/programs.js';
import { DAY, startService } from '../support/service.js';
import { vendor } from '../support/signing.js';
import { CLIENTS } from './example-clients.js';

const acme = await vendor();
const FILE = 'app/license.xml';

/** Stands between an app and the service. `answer` makes `{ status, headers, body }` of a request's JSON. */
async function impostor(answer) {
  const server = createServer(async (request, response) => {
    const { status = 200, headers, body } = await answer(await json(request));
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

for (const { name, needs, compile, source, activation, driver, keyFormat } of CLIENTS) {
  describe.skipIf(missing(...needs))(`the ${name} example, online`, () => {
    const command = compile(activation, source);
    const library = compile(...driver, source);

    async function sold(terms) {
      const service = await startService(acme);
      const { space } = service;
      space.write('key', await exportPublicKey(acme.publicKey, { format: keyFormat }));
      const { number, activationKey } = await service.issue(terms);
      const activate = ({ url = service.url, key = activationKey, product = 'Atlas', machine = 'desk-1' } = {}) =>
        command.runAsync(space, ['key', FILE, url, key, product, machine]);
      const statusesAt = (instants, machine = 'desk-1') => {
        const jobs = instants.map((instant) => `key ${FILE} ${new Date(instant).toISOString()} Atlas ${machine}`);
        return library.batch(space, jobs).map((answer) => answer.split(':')[0]);
      };
      const stored = async () => (await acme.verify(space.read(FILE))).license;
      return { service, space, number, activate, statusesAt, stored };
    }

    async function expectRefused(running, code) {
      const line = expect.stringMatching(new RegExp(`^${code}: \\P{C}+\n$`, 'u'));
      expect(await running).toEqual({ status: 1, stdout: line, stderr: '' });
    }

    test.each([
      ['pro', 30 * DAY],
      ['team', 600_000],
    ])('accepts a lease of the plan %s up to its end, and never after', async (plan, length) => {
      const { activate, statusesAt, stored, number } = await sold({ plan, graceDays: 14 });
      const answer = await activate();
      const { expiry, issued, licenseExpiry } = await stored();
      expect(answer).toEqual({ status: 0, stdout: `valid: license ${number} until ${expiry}\n`, stderr: '' });
      const end = Date.parse(expiry);
      expect(Math.abs(end - Date.parse(issued) - length)).toBeLessThanOrEqual(2000);
      expect(statusesAt([Date.now(), end - 1, end])).toEqual(['valid', 'valid', 'valid']);
      expect(statusesAt([end + 1, end + DAY, Date.parse(licenseExpiry)])).toEqual(['expired', 'expired', 'expired']);
      expect(statusesAt([end], 'desk-2')).toEqual(['wrong-machine']);
    });

    test('checks in by activating again, on the same seat', async () => {
      const { service, activate, statusesAt, stored, number } = await sold({ plan: 'pro' });
      await activate();
      const afterFirst = Date.parse((await stored()).expiry) + DAY;
      service.pass(10 * DAY);
      expect((await activate()).status).toBe(0);
      expect(statusesAt([afterFirst])).toEqual(['valid']);
      expect((await service.admin('GET', `/${number}/seats`)).seats).toHaveLength(1);
    });

    test('keeps awkward text whole in both directions, for a license without seats too', async () => {
      const product = 'Atlas "Pro" \\ $1';
      const licensee = 'Zoë \\n "license":"x" \\u0041 $0 </lic> 🦉';
      const note = 'a\t"b"\n'.repeat(3000);
      const { activate, stored } = await sold({ product, licensee, days: 30, fields: { note } });
      expect((await activate({ product })).status).toBe(0);
      expect(await stored()).toMatchObject({ product, licensee, fields: { note } });
    });

    test("shows the service's refusals, and keeps the stored license", async () => {
      const { service, space, activate, number } = await sold({ plan: 'pro', seats: 1 });
      await activate();
      const before = space.read(FILE);
      await expectRefused(activate({ key: 'AAAAA-AAAAA' }), 'unknown-key');
      await expectRefused(activate({ machine: 'desk-2' }), 'seats-taken');
      await service.admin('POST', `/${number}/revoke`);
      await expectRefused(activate(), 'revoked');
      await service.app.close();
      await expectRefused(activate(), 'unreachable');
      expect(space.read(FILE)).toBe(before);
    });

    test('stores no reply that is replayed, changed, for another machine or from a portal', async () => {
      const { service, space, activate } = await sold({ plan: 'pro' });
      await activate();
      const before = space.read(FILE);
      const relay = async (request) => ({ body: await service.post('activate', request) });
      const editing = (edit) => async (request) => ({
        body: { license: edit((await relay({ ...request, nonce: undefined })).body.license, request.nonce) },
      });
      const replies = [
        ['unreachable', () => ({ body: { license: before } })],
        ['unreachable', editing((license, nonce) => license.replace('</license>', `<nonce>${nonce}</nonce>$&`))],
        ['bad-signature', editing((license, nonce) => license.replace('<lic ', `$&nonce="${nonce}" `))],
        ['wrong-machine', (request) => relay({ ...request, machine: 'desk-2' })],
        ['unreachable', () => ({ body: '<html>Sign in to the network</html>' })],
        ['unreachable', () => ({ status: 307, headers: { location: `${service.url}/v1/activate` }, body: '' })],
        ['busy', () => ({ status: 503, body: { code: 'busy', message: 'Wait\u001b[2J\nplease' } })],
      ];
      for (const [code, answer] of replies) await expectRefused(activate({ url: await impostor(answer) }), code);
      expect([space.read(FILE), readdirSync(space.path('app'))]).toEqual([before, ['license.xml']]);
      expect((await activate({ url: await impostor(relay) })).status).toBe(0);
    });
  });
}
