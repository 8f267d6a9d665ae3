// The typed program in program/ compiles against a release's packages and today's, and prints the same with both.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installed, tool } from '../package/tarballs.js';
import { workspace } from '../support/cli.js';
import { eachRelease, today } from './builds.js';
import { RELEASES } from './history.js';
import { unusedBy } from './unused.js';

const PROGRAM = new URL('program/', import.meta.url);
const VARIANTS = ['module', 'commonjs'].flatMap((type) =>
  ['licsign/verifier', 'licsign-verifier'].map((verifier) => ({ type, verifier })),
);
const folderOf = ({ type, verifier }) => `${type}-${verifier.replace('/', '-entry-')}`;

/** Installs a build's two tarballs, with no @types/node, and compiles each variant with every declaration checked. */
function compiled(build) {
  const space = workspace();
  const tarballs = space.execOk(process.execPath, [join(build.folder, 'scripts/pack.js'), space.path('packs')]);
  for (const tarball of tarballs.trim().split('\n')) installed(tarball, space);
  for (const variant of VARIANTS) {
    const write = (name, text) => space.write(join(folderOf(variant), name), text);
    write('package.json', JSON.stringify({ type: variant.type }));
    write('orders.csv', 'number,Customer,Notes\n1,Ann Example,\n2,Bob Example,call first\n');
    for (const name of readdirSync(PROGRAM)) {
      write(name, readFileSync(new URL(name, PROGRAM), 'utf8').replaceAll('licsign/verifier', variant.verifier));
    }
  }
  const flags = '--strict --exactOptionalPropertyTypes --noUnusedLocals --module node16 --target es2022'.split(' ');
  space.execOk(tool('tsc'), [...flags, ...VARIANTS.map((variant) => join(folderOf(variant), 'main.ts'))]);
  return space;
}

function printed(space, variant) {
  const cwd = space.path(folderOf(variant));
  expect(space.read(join(folderOf(variant), 'main.js')).includes('require(')).toBe(variant.type === 'commonjs');
  return space.execOk(process.execPath, 'main.js', { cwd });
}

eachRelease((release) => {
  test('the program compiles and prints the same, as ESM and CommonJS, with either package of the verifier', () => {
    const before = compiled(release);
    const expected = printed(before, VARIANTS[0]);
    expect(expected).toMatch(/\ndone\n$/);
    for (const variant of VARIANTS.slice(1)) expect(printed(before, variant), folderOf(variant)).toBe(expected);
    if (release.commit === RELEASES[0]) {
      expect(unusedBy(before.path(folderOf(VARIANTS[0]), 'main.ts'))).toEqual({ entries: 3, exports: [], options: [] });
    }

    const after = compiled(today);
    for (const variant of VARIANTS) expect(printed(after, variant), folderOf(variant)).toBe(expected);
  });
});
