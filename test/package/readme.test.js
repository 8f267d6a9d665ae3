import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { workspace } from '../support/cli.js';
import { npmSettings, repository } from './tarballs.js';

const readme = readFileSync(join(root, 'README.md'), 'utf8');
const blocks = (language) =>
  [...readme.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

test("the README's commands and code work on a fresh clone", () => {
  const space = workspace();
  space.execOk('git', ['clone', '--quiet', repository(), 'licsign']);
  // The whole of `npm test` runs elsewhere. One file shows that it sets itself up.
  const script = blocks('sh')
    .join('')
    .replace(/^npm test$/m, 'npm test -- test/fixtures.test.js');
  const env = { ...npmSettings, LICSIGN_PASSPHRASE: 'example passphrase' };
  const printed = space.execOk('bash', ['-e', '-c', script], { cwd: space.path('licsign'), env });
  expect(printed).toMatch(/Every step ended as it should[^]*passed[^]*license\.xml: valid/);

  space.write('my-app/app.mjs', blocks('js')[0]);
  const start = () => space.exec(process.execPath, '../my-app/app.mjs', { cwd: space.path('licsign') });
  expect(start()).toMatchObject({ status: 0, stderr: '' });
  space.write('my-app/license.xml', space.read('my-app/license.xml').replace('<expiry>2', '<expiry>3'));
  expect(start()).toMatchObject({ status: 1, stderr: expect.stringContaining('changed after signing') });
});
