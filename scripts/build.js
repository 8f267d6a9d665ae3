// Builds dist/: one file per entry in both module formats, the CLI in a chunk per command, and the types.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { manifest, root } from './project.js';

process.chdir(root);
rmSync('dist', { recursive: true, force: true });

const on = (platform) => ({
  bundle: true,
  target: 'es2022',
  platform: platform === 'web' ? 'browser' : 'node',
  alias: { '#platform': `./src/format/platform/${platform}.ts`, '#crypto': `./src/verifier/crypto/${platform}.ts` },
  tsconfigRaw: {},
  logLevel: 'warning',
});

const inMemory = async (file) =>
  (await build({ ...on('web'), entryPoints: [file], minify: true, write: false })).outputFiles[0].text;
const page = {
  markup: readFileSync('src/page/body.html', 'utf8'),
  style: await inMemory('src/page/style.css'),
  script: await inMemory('src/page/main.ts'),
};
// As a string, the page lands only in the chunk that uses it.
const define = { PAGE_JSON: JSON.stringify(JSON.stringify(page)), VERSION: JSON.stringify(manifest.version) };
const node = { ...on('node'), packages: 'external', define };

for (const [format, outdir] of [
  ['esm', 'dist'],
  ['cjs', 'dist/cjs'],
]) {
  await build({ ...on('web'), format, outdir, entryPoints: { 'verifier.web': 'src/verifier/index.ts' } });
  await build({
    ...node,
    format,
    outdir,
    entryPoints: {
      verifier: 'src/verifier/index.ts',
      'verifier-node': 'src/verifier/node/index.ts',
      issuer: 'src/issuer/index.ts',
    },
  });
}
await build({ ...node, format: 'esm', splitting: true, outdir: 'dist/cli', entryPoints: ['src/cli/main.ts'] });
await build({
  platform: 'node',
  format: 'cjs',
  tsconfigRaw: {},
  entryPoints: ['src/cli/licsign.cts'],
  outfile: manifest.bin.licsign,
});
chmodSync(manifest.bin.licsign, 0o755);

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'], {
  stdio: 'inherit',
});
rmSync('dist/types/cli', { recursive: true });
cpSync('dist/types', 'dist/cjs/types', { recursive: true });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
