// Packs licsign and licsign-verifier into packs/, or into the folder named.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { manifest, npm, root } from './project.js';

const destination = resolve(process.argv[2] ?? join(root, 'packs'));
mkdirSync(destination, { recursive: true });

/** The repository's other files are not in a package, so a link to one becomes its words. */
const withoutFileLinks = (markdown) => markdown.replace(/\[([^\]]+)\]\((?!#|https?:)[^)]*\)/g, '$1');

/** Packing from a copy keeps npm from running `prepare`, which would build again. */
function pack(packageJson, paths, readme) {
  const stage = mkdtempSync(join(tmpdir(), 'licsign-pack-'));
  try {
    for (const path of [...paths, 'LICENSE']) cpSync(join(root, path), join(stage, path), { recursive: true });
    writeFileSync(join(stage, 'README.md'), withoutFileLinks(readFileSync(join(root, readme), 'utf8')));
    writeFileSync(join(stage, 'package.json'), `${JSON.stringify(packageJson, null, 2)}\n`);
    npm(['pack', '--silent'], { cwd: stage });
    const tarball = readdirSync(stage).find((name) => name.endsWith('.tgz'));
    cpSync(join(stage, tarball), join(destination, tarball));
    console.log(join(destination, tarball));
  } finally {
    rmSync(stage, { recursive: true });
  }
}

pack({ ...manifest, scripts: undefined, devDependencies: undefined }, manifest.files, 'README.md');

const { version, keywords, license, type, exports, typesVersions } = manifest;
const entries = ['web', 'portable', 'node'];
const verifierFiles = [
  'verifier.js',
  'verifier.web.js',
  'verifier.portable.js',
  'verifier-node.js',
  'types/verifier',
  'client.js',
  'types/format',
  'types/client',
];
pack(
  {
    name: 'licsign-verifier',
    description: 'Checks licsign licenses offline. No dependencies.',
    ...{ version, keywords, license, type },
    engines: { node: '>=16' },
    sideEffects: false,
    files: ['dist'],
    main: exports['./verifier'].default.require.default,
    types: exports['./verifier'].default.require.types,
    exports: {
      '.': exports['./verifier'],
      ...Object.fromEntries(entries.map((name) => [`./${name}`, exports[`./verifier/${name}`]])),
      './client': exports['./client'],
      './package.json': './package.json',
    },
    typesVersions: {
      '*': {
        ...Object.fromEntries(entries.map((name) => [name, typesVersions['*'][`verifier/${name}`]])),
        client: typesVersions['*'].client,
      },
    },
  },
  [...verifierFiles.flatMap((name) => [`dist/${name}`, `dist/cjs/${name}`]), 'dist/cjs/package.json'],
  'docs/client-guide.md',
);
