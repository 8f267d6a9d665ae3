// A customer's app: a folder with each rival in its node_modules, so that all are found and loaded alike.
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../scripts/project.js';
import { node } from './measure.js';

const RAW_CALL = `import { createPublicKey, verify } from 'node:crypto';
export function checker(publicKey, signed, signature) {
  const [key, data, bytes] = [createPublicKey(publicKey), Buffer.from(signed), Buffer.from(signature, 'base64')];
  return () => verify('sha256', data, key, bytes);
}
`;

export function installBuild(folder, name, build) {
  for (const part of ['package.json', 'dist']) {
    cpSync(join(build, part), join(folder, 'node_modules', name, part), { recursive: true });
  }
}

export function installApp(folder) {
  const made = (path) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };
  writeFileSync(made('package.json'), JSON.stringify({ type: 'module' }));
  for (const name of ['one-rival.js', 'checkers.js']) cpSync(join(root, 'bench', name), made(name));
  installBuild(folder, 'licsign', root);
  writeFileSync(made('node_modules/raw-call/package.json'), JSON.stringify({ type: 'module', exports: './index.js' }));
  writeFileSync(made('node_modules/raw-call/index.js'), RAW_CALL);
  for (const name of ['jose', 'xml-crypto', 'fast-xml-parser', '@xmldom/xmldom', 'node-forge']) {
    symlinkSync(join(root, 'node_modules', name), made(`node_modules/${name}`), 'junction');
  }
}

/** One process of one rival. Gives `{ elapsed, megabytes }`. */
export function runRival(folder, name, mode, nodeFlags = []) {
  return JSON.parse(node([...nodeFlags, 'one-rival.js', name, mode], { cwd: folder }).stdout);
}

/** For `medians`: each checker's milliseconds. */
export function rivals(folder, checkers, mode) {
  return Object.fromEntries(Object.keys(checkers).map((name) => [name, () => runRival(folder, name, mode).elapsed]));
}
