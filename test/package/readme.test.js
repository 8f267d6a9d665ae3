import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { workspace } from '../support/cli.js';
import { serve } from '../support/serve.js';
import { npmSettings, repository } from './tarballs.js';

function blocksOf(page, language) {
  const fenced = new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm');
  return [...readFileSync(join(root, page), 'utf8').matchAll(fenced)].map(([, code]) => code);
}

const [install, offline, online, contributing, ...others] = blocksOf('README.md', 'sh');
const passphrase = { LICSIGN_PASSPHRASE: 'example passphrase' };

/** A folder with a fresh clone in it, and a way to run a block in one of its folders. */
function besideClone() {
  const space = workspace();
  space.execOk('git', ['clone', '--quiet', repository(), 'licsign']);
  const shell = (script, folder, env) =>
    space.execOk('bash', ['-e', '-c', script], { cwd: space.path(folder), env: { ...npmSettings, ...env } });
  return { space, shell };
}

/** The app finds its files from any folder, and keeps what it stores out of the developer's home. */
function expectAppToCheck(space) {
  const home = { HOME: space.path('home'), XDG_CONFIG_HOME: space.path('home') };
  const start = () => space.exec(process.execPath, 'my-app/app.mjs', { env: home });
  space.write('my-app/app.mjs', blocksOf('README.md', 'js')[0]);
  expect(start()).toMatchObject({ status: 0, stdout: expect.stringContaining('valid until'), stderr: '' });
  space.write('my-app/license.xml', space.read('my-app/license.xml').replace('<expiry>2', '<expiry>3'));
  expect(start()).toMatchObject({ status: 1, stderr: expect.stringContaining('changed after signing') });
}

test("the README's commands and code work on a fresh clone", async () => {
  const { space, shell } = besideClone();
  expect(others).toEqual([]);
  expect(shell(install + offline, 'licsign', passphrase)).toContain('license.xml: valid');
  expectAppToCheck(space);

  // The service starts apart, on a free port.
  const [rehearsing, serving] = online.split(/^npx licsign serve\b/m);
  expect(shell(rehearsing, 'my-app', passphrase)).toContain('Atlas is running');
  const app = { folder: space.path('my-app'), path: space.path };
  const { url } = await serve(app, serving.split('#')[0], passphrase, space.path('my-app/node_modules/.bin/licsign'));
  const [, token] = /^LICSIGN_ADMIN_TOKEN=(.+)/m.exec(space.read('my-app/.env'));
  expect((await fetch(`${url}/v1/admin/licenses`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(200);

  // The whole of `npm test` runs elsewhere.
  const oneFile = contributing.replace(/^npm test$/m, 'npm test -- test/fixtures.test.js');
  expect(shell(oneFile, 'licsign')).toMatch(/Every step ended as it should[^]*passed/);
}, 900_000);

test("the README's offline job works after an install from git", () => {
  const { space, shell } = besideClone();
  const [, fromGit] = /: (npm install git\+URL)$/m.exec(install);
  const script = fromGit.replace('URL', pathToFileURL(space.path('licsign')));
  space.write('my-app/package.json', '{}');
  expect(shell(`${script}\n${offline}`, 'my-app', passphrase)).toContain('license.xml: valid');
  expectAppToCheck(space);
}, 900_000);
