// The packed verifier in the newest runtimes, as each resolves it, on every frozen fixture.
import { expect, test } from 'vitest';
import { pack } from '../package/tarballs.js';
import { appWith, everyCheck, EXPECTED } from './runtime-app.js';

const tarballs = pack();

test.for([
  ['bun', '1.5.0', 'main.mjs'],
  ['deno', '2.9.6', 'run --no-remote --allow-read --allow-write=. --allow-env --allow-sys main.mjs'],
  ['node', '26.10.0', 'main.mjs'],
])('%s %s passes every check', ([name, version, words], { skip }) => {
  const space = appWith(tarballs, { install: [`${name}@${version}`], skip });
  space.write('main.mjs', everyCheck('import', 'licsign/verifier'));
  const binary = space.path('node_modules/.bin', name);
  const env = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  expect(space.execOk(binary, '--version', { env })).toContain(version);
  expect(JSON.parse(space.execOk(binary, words, { env }))).toEqual(EXPECTED);
});
