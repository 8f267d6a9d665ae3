import { fileURLToPath } from 'node:url';
import { defineConfig, mergeConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

const project = (name, include, platform = 'node', exclude = []) => ({
  resolve: {
    alias: {
      '#platform': source(`format/platform/${platform}.ts`),
      '#crypto': source(`verifier/crypto/${platform}.ts`),
    },
  },
  test: { name, include, exclude, testTimeout: 300_000, hookTimeout: 300_000 },
});

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      project('unit', ['test/{format,verifier,client,issuer,service,cli}/**/*.test.js', 'test/*.test.js']),
      // The verifier once more, on WebCrypto.
      project('unit-web', ['test/verifier/{verify,keys,forgery,damage,revocations}.test.js'], 'web'),
      // And with no help from the platform.
      project('unit-portable', ['test/verifier/{verify,forgery,damage,pasted}.test.js'], 'portable'),
      project('interop', ['test/interop/*.test.js']),
      project('package', ['test/package/*.test.js']),
      mergeConfig(project('release', ['test/release/*.test.js']), { test: { globalSetup: 'test/release/setup.js' } }),
    ],
  },
});
