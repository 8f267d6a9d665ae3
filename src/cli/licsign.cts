#!/usr/bin/env node
// CommonJS, so that it runs before any ES module is loaded, and on any Node.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const os = require('os') as typeof import('node:os');

/** `engines.node` of the package, put here by the build. */
declare const ENGINES: string;

/** Knows the two forms that `engines` has: `^20.19` and `>=24.0`. */
function allows(range: string): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  const [leastMajor = 0, leastMinor = 0] = range.replace(/^\D+/, '').split('.').map(Number);
  return major === leastMajor ? minor >= leastMinor : major > leastMajor && range.startsWith('>=');
}

if (ENGINES.split(' || ').some(allows)) {
  // Signatures run on Node's thread pool, which is sized when first used. Loading an ES module uses it.
  process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, os.availableParallelism()));
  void import('./main.js');
} else {
  console.error(
    `error: The licsign command needs Node ${ENGINES}, and this is ${process.versions.node}. Install a current Node. Apps that only check licenses run on Node 16 and later.`,
  );
  process.exitCode = 2;
}
