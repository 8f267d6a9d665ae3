import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { workspace } from '../support/cli.js';
import { npmSettings, repository } from './tarballs.js';

const readme = readFileSync(join(root, 'README.md'), 'utf8');
const blocks = (language) =>
  [...readme.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

test("the README's commands and code work on a fresh clone", async () => {
  const space = workspace();
  space.execOk('git', ['clone', '--quiet', repository(), 'licsign']);
  const env = { ...npmSettings, LICSIGN_PASSPHRASE: 'example passphrase' };
  const shell = (script, folder) => space.execOk('bash', ['-e', '-c', script], { cwd: space.path(folder), env });
  const [install, offline, online, contributing, ...others] = blocks('sh');
  expect(others).toEqual([]);

  expect(shell(install + offline, 'licsign')).toContain('license.xml: valid');
  // The app finds its files from any folder, and keeps what it stores out of the developer's home.
  const home = { HOME: space.path('home'), XDG_CONFIG_HOME: space.path('home') };
  const start = (words) => space.exec(process.execPath, `my-app/${words}`, { env: home });
  const running = { status: 0, stdout: expect.stringContaining('valid until'), stderr: '' };
  space.write('my-app/app.mjs', blocks('js')[0]);
  expect(start('app.mjs')).toMatchObject(running);
  space.write('my-app/license.xml', space.read('my-app/license.xml').replace('<expiry>2', '<expiry>3'));
  expect(start('app.mjs')).toMatchObject({ status: 1, stderr: expect.stringContaining('changed after signing') });

  // The service starts apart, on a free port. A container has no fingerprint, so the app gets an id.
  const [selling, serving] = online.split(/^(?=npx licsign serve )/m);
  const key = shell(selling, 'my-app').trim();
  const service = spawn(space.path('my-app/node_modules/.bin/licsign'), [serving.split(' ')[2], '--port', '0'], {
    cwd: space.path('my-app'),
    env: { PATH: process.env.PATH, ...env },
  });
  onTestFinished(() => service.kill());
  const [url] = /http\S+/.exec(await once(service.stdout, 'data'));
  space.write('my-app/online.mjs', blocks('js')[1].replace("'http://127.0.0.1:8080'", `'${url}', machine: 'desk'`));
  expect(start('online.mjs').status).toBe(1);
  expect(start(`online.mjs ${key}`)).toMatchObject(running);
  service.kill();
  await once(service, 'close');
  expect(start('online.mjs')).toMatchObject(running);

  // The whole of `npm test` runs elsewhere.
  const oneFile = contributing.replace(/^npm test$/m, 'npm test -- test/fixtures.test.js');
  expect(shell(oneFile, 'licsign')).toMatch(/Every step ended as it should[^]*passed/);
});
