import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

const project = (name, include, platform = 'node', settings = {}) => ({
  resolve: {
    alias: {
      '#platform': source(`format/platform/${platform}.ts`),
      '#crypto': source(`verifier/crypto/${platform}.ts`),
    },
  },
  test: { name, include, testTimeout: 300_000, hookTimeout: 300_000, ...settings },
});

// Loading the source once for each file would take a quarter of the time. A file that mocks a module needs its own.
const MOCKING = ['test/verifier/node/choice.test.js'];
const shared = { isolate: false, exclude: MOCKING };

// The tests that have a ledger and do not care about files, once more on PostgreSQL. This project is there only when it
// is named, so that `vitest run FILE` needs no server.
const ON_BOTH = [
  'test/service/{admin,apps,edges,pages,shops}.test.js',
  'test/long/cli-leases.test.js',
  'test/long/{access,dashboard-*,history,tokens,ways-out}.test.js',
  'test/issuer/{bulk-changes,counts,import}.test.js',
];
const again = project('postgres-again', ON_BOTH, 'node', {
  isolate: false,
  globalSetup: 'test/postgres/setup.js',
  env: { LICSIGN_TEST_LEDGER: 'postgres' },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project(
        'unit',
        ['test/{format,verifier,client,issuer,service,cli}/**/*.test.js', 'test/*.test.js'],
        'node',
        shared,
      ),
      project('unit-mocking', MOCKING),
      // The verifier once more, on WebCrypto.
      project('unit-web', ['test/verifier/{verify,keys,forgery,damage,revocations}.test.js'], 'web', shared),
      // And with no help from the platform.
      project('unit-portable', ['test/verifier/{verify,forgery,damage,pasted}.test.js'], 'portable', shared),
      project('long', ['test/long/*.test.js']),
      project('interop', ['test/interop/*.test.js']),
      project('postgres', ['test/postgres/*.test.js'], 'node', { globalSetup: 'test/postgres/setup.js' }),
      ...(process.argv.some((word) => /^(--project=)?postgres/.test(word)) ? [again] : []),
      project('package', ['test/package/*.test.js']),
      project('release', ['test/release/*.test.js'], 'node', { globalSetup: 'test/release/setup.js' }),
    ],
  },
});
