// The portable entry where there is nothing but the language, as in an embedded engine.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';
import { pack } from '../package/tarballs.js';
import { appWith, EXPECTED } from './runtime-app.js';

const tarballs = pack();
const ABSENT = ['crypto', 'TextEncoder', 'TextDecoder', 'atob', 'btoa', 'Buffer', 'process', 'require'];

test.each(['licsign', 'licsign-verifier'])('the portable entry of %s passes in a bare vm context', (name) => {
  const space = appWith(tarballs);
  const context = createContext({}, { codeGeneration: { strings: false, wasm: false } });
  expect(ABSENT.filter((global) => runInContext(`'${global}' in globalThis`, context))).toEqual([]);
  const load = (file) =>
    runInContext(
      `((module, exports = module.exports) => {${space.read(file)}\nreturn module.exports;})({ exports: {} })`,
      context,
    );
  const entry = load(`node_modules/${name}/dist/cjs/verifier.portable.js`);
  expect(load('verdicts.cjs').portable(entry, load('given.cjs'))).toEqual(EXPECTED.portable);
});

test.each(['licsign', 'licsign-verifier'])('the portable files of %s hold the notices and import nothing', (name) => {
  const space = appWith(tarballs);
  for (const folder of ['dist', 'dist/cjs']) {
    const file = `node_modules/${name}/${folder}/verifier.portable.js`;
    for (const library of ['@noble/hashes', '@noble/curves']) {
      const notice = readFileSync(join(root, 'node_modules', library, 'LICENSE'), 'utf8').trim();
      expect(space.read(file)).toContain(`Includes ${library}.\n\n${notice}`);
    }
    const settings = { absWorkingDir: space.folder, bundle: true, packages: 'external', metafile: true, write: false };
    expect(buildSync({ ...settings, entryPoints: [`./${file}`] }).metafile.inputs[file].imports).toEqual([]);
  }
});
