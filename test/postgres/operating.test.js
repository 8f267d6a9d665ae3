import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { PASSWORD } from '../support/postgres/cluster.js';
import { ask } from '../support/postgres/databases.js';
import { newDatabase } from '../support/postgres/ledgers.js';
import { relayTo } from '../support/postgres/relay.js';
import { begin, doctor, serve } from '../support/serve.js';
import { TOKEN } from '../support/service.js';

const keys = keyPair('ec');
const tablesIn = (url) =>
  ask(url, "SELECT 1 FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')");

test('an empty database becomes a ledger only when asked, and no message has the password', async () => {
  const space = workspace(keys);
  const env = { LICSIGN_LEDGER: await newDatabase(), LICSIGN_EXISTING_LEDGER: 'true' };
  const refused = await begin(space, 'serve --port 0', env).done;
  const missing = await doctor(space, '', env);
  expect([refused.status, missing.status, await tablesIn(env.LICSIGN_LEDGER)]).toEqual([2, 1, []]);
  expect(refused.stderr).toMatch(/no ledger at postgres:.*init --ledger-only/);

  const made = await begin(space, 'init --ledger-only', env).done;
  const found = await doctor(space, '', env);
  expect([made.status, found.status, found.findings[1]]).toEqual([
    0,
    0,
    expect.stringMatching(/^ok ledger: postgres:/),
  ]);
  const wrong = await doctor(space, '', { LICSIGN_LEDGER: env.LICSIGN_LEDGER.replace(PASSWORD, `${PASSWORD}-2`) });
  expect([wrong.status, wrong.findings[1]]).toEqual([1, expect.stringMatching(/^failure ledger: .*password/)]);
  expect(refused.stderr + missing.output + made.stderr + found.output + wrong.output).not.toContain(PASSWORD);
});

test('doctor fails a database that takes no changes', async () => {
  const space = workspace(keys);
  const url = await newDatabase();
  space.ok(`init --ledger-only --ledger ${url}`);
  const [{ schemaname }] = await ask(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'settings'");
  await ask(url, `ALTER TABLE ${schemaname}.settings ADD CHECK (false) NOT VALID`);
  const { status, findings } = await doctor(space, `--ledger ${url}`);
  expect([status, findings[1]]).toEqual([1, expect.stringMatching(/^failure ledger/)]);
});

test.each(['refusing', 'silent'])('/readyz fails while the network is %s, and recovers', async (state) => {
  const relay = await relayTo(await newDatabase());
  const service = await serve(workspace(keys), '', { LICSIGN_LEDGER: relay.url, LICSIGN_ADMIN_TOKEN: TOKEN });
  const isReady = async () => (await service.ask('/readyz')).http === 200;
  expect(await isReady()).toBe(true);
  relay.state = state;
  if (state === 'refusing') relay.cut();
  expect(await service.ask('/readyz')).toMatchObject({ http: 503, ledger: 'failing', signer: 'ok' });
  expect((await fetch(`${service.url}/metrics`, { headers: { authorization: `Bearer ${TOKEN}` } })).status).toBe(200);
  relay.state = 'up';
  relay.cut();
  await vi.waitUntil(isReady, { timeout: 60_000, interval: 500 });
  expect(await service.stop()).toBe(0);
  expect([service.stderr.includes('the ledger is failing'), service.stderr.includes(PASSWORD)]).toEqual([true, false]);
});

test('hosts fill their own folders, take turns in a shared one, and leave backups that restore', async () => {
  const space = workspace(keys);
  const env = { LICSIGN_LEDGER: await newDatabase() };
  space.ok('issue --number 1 --product Atlas --days 9', { env });
  const key = space.ok('activation-key 1', { env });
  const filled = (host) => host.printed(/Wrote /, 'stderr');
  const first = await serve(space, '--backup-to shared', env);
  await filled(first);
  const [second, apart] = [await serve(space, '--backup-to shared', env), await serve(space, '--backup-to own', env)];
  await filled(apart);
  expect((await doctor(space, '', env)).findings.at(-1)).toMatch(/^ok backups/);
  await Promise.all([first, second, apart].map((host) => host.stop()));
  expect(['shared', 'own'].map((folder) => readdirSync(space.path(folder)).length)).toEqual([1, 1]);

  const hurry = () => serve(space, '--backup-to shared --backup-every 1s --backup-keep 1', env);
  const hosts = await Promise.all([hurry(), hurry()]);
  const logged = () => hosts.map(({ stderr }) => stderr).join('');
  await vi.waitUntil(() => logged().split('Wrote ').length > 6, 120_000);
  await Promise.all(hosts.map((host) => host.stop()));
  expect(logged()).not.toMatch(new RegExp(`background work failed|is kept|${PASSWORD}`));
  const left = readdirSync(space.path('shared'));
  expect([1, 2]).toContain(left.length);
  space.ok(`restore shared/${left.at(-1)}`);
  expect(space.ok('activation-key 1')).toBe(key);
});
