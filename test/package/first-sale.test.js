// The manual's own commands, with the packed product.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { root } from '../../scripts/project.js';
import { jsonLines, workspace } from '../support/cli.js';
import { serve } from '../support/serve.js';
import { installed, npmSettings, pack } from './tarballs.js';

const tarballs = pack();

function blocksUnder(page, heading) {
  const section = readFileSync(join(root, 'docs', page), 'utf8')
    .split(`# ${heading}\n`)[1]
    .split('\n#')[0];
  return [...section.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, code]) => code.trim().split('\n'));
}

const atHome = (space) => ({ HOME: space.path('home'), XDG_CONFIG_HOME: space.path('home') });

test('three commands in an empty folder lead to an app that a rehearsed sale has licensed', () => {
  const space = workspace();
  for (const folder of ['licsign', 'shop']) mkdirSync(space.path(folder));
  symlinkSync(dirname(tarballs.licsign), space.path('licsign/packs'));
  const shell = (line, env) => space.execOk('bash', ['-ec', line], { cwd: space.path('shop'), env });
  const [commands, [start]] = blocksUnder('first-sale.md', 'Rehearse it');
  expect(commands).toHaveLength(3);
  const printed = commands.map((line) => shell(line, npmSettings)).at(-1);
  expect(printed).toMatch(/\/v1\/shops\/stripe .*: 200[^]*To: buyer@example.com[^]*The sale went through/);
  expect(space.read('shop/licensed-app.mjs')).toContain('from "licsign/client"');

  // In a container, the command that is printed names the machine too.
  const [, again] = /keeps its license:\n +(.*)/.exec(printed);
  expect(again.endsWith(start)).toBe(true);
  const env = { ...atHome(space), LICSIGN_SERVICE_URL: /http:\/\/127\.0\.0\.1:\d+/.exec(printed)[0] };
  expect(shell(again, env)).toMatch(/^Atlas is running/);
  rmSync(space.path('shop/licensed-app-data'), { recursive: true });
  expect(() => shell(again, env)).toThrow(/ended with 1/);
});

test("after a lost disk, the manual's steps lose no key or seat that the backup's licenses had", async () => {
  const modules = installed(tarballs.licsign).path('node_modules');
  const cli = join(modules, 'licsign/dist/cli/licsign.cjs');
  const PATH = `${join(modules, '.bin')}:${process.env.PATH}`;
  const shellIn = (space) => (line) => space.execOk('bash', ['-ec', line], { env: { PATH } }).trim();
  const old = workspace();
  const before = shellIn(old);
  before('licsign init --product Atlas --yes');
  old.write('orders.csv', 'number,email\n2,bob@example.com\n');
  before('licsign issue --plan pro --number 1 --email ann@example.com');
  before('licsign issue --plan pro --from orders.csv --out sent');
  const service = await serve(old, '--backup-every 1s', {}, cli);
  const token = /ADMIN_TOKEN=(\w+)/.exec(old.read('.env'))[1];
  const sold = await service.ask(
    '/v1/admin/licenses',
    { plan: 'pro', number: '3' },
    { authorization: `Bearer ${token}` },
  );
  const { license } = await service.ask('/v1/activate', { key: sold.activationKey, product: 'Atlas', machine: 'desk' });
  const written = () => service.stderr.split('Wrote ').length;
  // One may have been under way.
  const enough = written() + 2;
  await vi.waitUntil(() => written() >= enough, 120_000);
  expect(await service.stop()).toBe(0);

  const fresh = workspace();
  const page = readFileSync(join(root, 'docs/operations.md'), 'utf8');
  const putBack = [.../put\s+back ([^]*?)\. Then/.exec(page)[1].matchAll(/`(.*?)`/g)].map(([, name]) => name);
  for (const name of putBack) cpSync(old.path(name), fresh.path(name), { recursive: true });
  // Two of these keys are first asked for after the last backup.
  const keys = ['1', '2', '3'].map((number) => before(`licsign activation-key ${number}`));
  rmSync(old.folder, { recursive: true });

  const after = shellIn(fresh);
  expect(() => after('licsign serve --port 0')).toThrow(/licsign restore/);
  const [steps] = blocksUnder('operations.md', 'After a lost disk');
  expect(steps.pop()).toBe('licsign serve');
  expect(steps.map(after).join('\n')).toMatch(/ok +ledger .* 3 licenses[^]*ok +backups/);
  const restored = await serve(fresh, '', {}, cli);
  expect(jsonLines(after('licsign list --json')).map(({ machines }) => machines)).toEqual([[], [], ['desk']]);
  expect((await restored.ask('/v1/refresh', { license })).http).toBe(200);
  for (const [index, key] of keys.entries()) {
    const reply = await restored.ask('/v1/activate', { key, product: 'Atlas', machine: 'laptop' });
    expect(reply.license ?? reply.code).toContain(`<number>${index + 1}</number>`);
  }
});
