// Jest's jsdom resolves the browser build, and has no crypto.subtle, TextEncoder or TextDecoder.
import { expect, test } from 'vitest';
import { pack } from '../package/tarballs.js';
import { appWith, EXPECTED, noCrypto, program } from './runtime-app.js';

const tarballs = pack();

const SUBTLE = "Object.defineProperty(crypto, 'subtle', { value: require('crypto').webcrypto.subtle });";
const ENCODER = "globalThis.TextEncoder = require('util').TextEncoder;";
const DECODER = "globalThis.TextDecoder = require('util').TextDecoder;";
const REJECTIONS = 'verdicts.rejections(standard, given)';

const SUITES = {
  untouched: { check: REJECTIONS, expected: noCrypto('WebCrypto') },
  subtle: { polyfills: [SUBTLE], check: REJECTIONS, expected: noCrypto('TextEncoder') },
  encoder: { polyfills: [SUBTLE, ENCODER], check: REJECTIONS, expected: noCrypto('TextDecoder') },
  polyfilled: {
    polyfills: [SUBTLE, ENCODER, DECODER],
    check: 'verdicts.standard(standard, given)',
    expected: EXPECTED.standard,
  },
  portable: { check: 'verdicts.portable(portable, given)', expected: EXPECTED.portable },
  clock: { check: 'files.clock(node, given)', expected: EXPECTED.clock },
  install: { check: 'files.install(node, given)', expected: EXPECTED.install },
  nodeBuild: {
    environment: { customExportConditions: ['node'] },
    check: 'verdicts.standard(standard, given)',
    expected: EXPECTED.standard,
  },
};

const MODULES = {
  files: './files.cjs',
  standard: 'licsign-verifier',
  portable: 'licsign-verifier/portable',
  node: 'licsign-verifier/node',
};

test('under Jest with jsdom, each entry works or names what is missing', ({ skip }) => {
  const space = appWith(tarballs, { install: ['jest@30.5.2', 'jest-environment-jsdom@30.5.2'], skip });
  for (const [name, { polyfills = [], check }] of Object.entries(SUITES)) {
    const body = `test('${name}', async () => {
      expect(navigator.userAgent).toContain('jsdom');
      require('fs').writeFileSync('${name}.json', JSON.stringify(await ${check}));
    });`;
    space.write(`${name}.test.js`, [...polyfills, program('require', MODULES, body)].join('\n'));
  }
  const projects = Object.entries(SUITES).map(([name, { environment = {} }]) => ({
    testMatch: [`<rootDir>/${name}.test.js`],
    testEnvironment: 'jsdom',
    testEnvironmentOptions: environment,
    transform: {},
    cacheDirectory: space.path('cache'),
  }));
  space.write('jest.config.json', JSON.stringify({ projects }));
  space.execOk(space.path('node_modules/.bin/jest'), '--runInBand --no-watchman --testTimeout 120000');
  for (const [name, { expected }] of Object.entries(SUITES)) {
    expect.soft(JSON.parse(space.read(`${name}.json`)), name).toEqual(expected);
  }
});
