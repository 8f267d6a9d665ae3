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
  // What Node 16 runs.
  target: 'es2021',
  platform: platform === 'node' ? 'node' : 'browser',
  alias: { '#platform': `./src/format/platform/${platform}.ts`, '#crypto': `./src/verifier/crypto/${platform}.ts` },
  // Class fields become plain assignments, which need no helper.
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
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
const define = {
  PAGE_JSON: JSON.stringify(JSON.stringify(page)),
  PAGES_STYLE: JSON.stringify(await inMemory('src/service/pages/style.css')),
  VERSION: JSON.stringify(manifest.version),
  ENGINES: JSON.stringify(manifest.engines.node),
};
const node = { ...on('node'), packages: 'external', define };

// The portable entry bundles these, and their licenses ask to travel with them.
const notices = ['@noble/hashes', '@noble/curves']
  .map((name) => `/*! Includes ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8').trim()}\n*/`)
  .join('\n');

// The service finds its thread's file beside its own.
const worker = { 'service-worker': 'src/service/desk/worker.ts' };
const withOwnUrl = {
  define: { ...define, 'import.meta.url': 'ownUrl' },
  banner: { js: "'use strict';\nconst ownUrl = require('node:url').pathToFileURL(__filename);" },
};

for (const [format, outdir] of [
  ['esm', 'dist'],
  ['cjs', 'dist/cjs'],
]) {
  await build({
    ...on('web'),
    format,
    outdir,
    entryPoints: { 'verifier.web': 'src/verifier/index.ts' },
  });
  await build({
    ...on('portable'),
    format,
    outdir,
    target: 'es2020',
    banner: { js: notices },
    entryPoints: { 'verifier.portable': 'src/verifier/portable.ts' },
  });
  await build({
    ...node,
    format,
    outdir,
    entryPoints: {
      verifier: 'src/verifier/node/verifier.ts',
      'verifier-node': 'src/verifier/node/index.ts',
      client: 'src/client/index.ts',
      issuer: 'src/issuer/index.ts',
    },
  });
  await build({
    ...node,
    ...(format === 'cjs' && withOwnUrl),
    format,
    outdir,
    target: 'es2022',
    entryPoints: { service: 'src/service/index.ts', ...worker },
  });
}

await build({
  ...node,
  target: 'es2022',
  format: 'esm',
  splitting: true,
  outdir: 'dist/cli',
  entryPoints: { main: 'src/cli/main.ts', ...worker },
});
await build({
  platform: 'node',
  format: 'cjs',
  // Old enough to say that it is too old.
  target: 'es2015',
  supported: { 'dynamic-import': true },
  define,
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
