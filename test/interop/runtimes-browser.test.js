// The packed verifier in Chromium, as bundlers resolve it.
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { pack } from '../package/tarballs.js';
import { useChromium } from '../support/browser.js';
import { missing } from '../support/programs.js';
import { appWith, EXPECTED, EXTENSIONS, noCrypto, program } from './runtime-app.js';

const tarballs = pack();

/** Lets the page run any check on any of `entries`. */
const pageProgram = (loading, entries) =>
  program(
    loading,
    entries,
    `const entries = { ${Object.keys(entries).join(', ')} };
    globalThis.run = (check, entry) => verdicts[check](entries[entry], given);`,
  );

const run = (page, check, entry) => page.evaluate((names) => globalThis.run(...names), [check, entry]);
const pageOf = (script) => `<meta charset=utf-8><script src=${script}></script>`;

function withBundle() {
  const space = appWith(tarballs);
  const entries = { standard: 'licsign/verifier', portable: 'licsign-verifier/portable' };
  const main = space.write('main.mjs', pageProgram('import', entries));
  buildSync({ entryPoints: [main], bundle: true, outfile: space.path('bundle.js') });
  space.write('index.html', pageOf('bundle.js'));
  return space;
}

const WEBPACK = `require('webpack')(
  {
    mode: 'production',
    target: 'electron-renderer',
    entry: { import: './main.mjs', require: './main.cjs' },
    optimization: { minimize: false },
  },
  (error, stats) => console.log(JSON.stringify(error ? error.message : stats.toJson().errors)),
);`;

describe.skipIf(missing('chromium'))('Chromium', () => {
  const open = useChromium();

  test('passes the manifest, decrypts and checks passwords', async () => {
    const { page, errors } = await open(withBundle().path('index.html'));
    expect(await run(page, 'standard', 'standard')).toEqual(EXPECTED.standard);
    expect(errors).toEqual([]);
  });

  test('on an http:// page, the default entry points to the portable one, which passes', async () => {
    const space = withBundle();
    const { page, errors } = await open(space.write('blank.html', ''));
    // The context is offline, and every request is answered here.
    await page.route('**/*', (route) => route.fulfill({ path: space.path(new URL(route.request().url()).pathname) }));
    await page.goto('http://intranet.test/index.html');
    expect(await page.evaluate('[location.protocol, isSecureContext]')).toEqual(['http:', false]);
    expect(await run(page, 'rejections', 'standard')).toEqual(noCrypto('WebCrypto'));
    expect(await run(page, 'portable', 'portable')).toEqual(EXPECTED.portable);
    expect(errors).toEqual([]);
  });

  test("webpack's electron-renderer target runs the default entry and /web without `process`", async ({ skip }) => {
    const space = appWith(tarballs, { install: ['webpack@5.114.1'], skip });
    const entries = {
      alone: 'licsign-verifier',
      aloneWeb: 'licsign-verifier/web',
      full: 'licsign/verifier',
      fullWeb: 'licsign/verifier/web',
    };
    for (const [loading, extension] of Object.entries(EXTENSIONS)) {
      space.write(`main.${extension}`, pageProgram(loading, entries));
    }
    expect(JSON.parse(space.execOk(process.execPath, [space.write('build.cjs', WEBPACK)]))).toEqual([]);
    for (const loading of Object.keys(EXTENSIONS)) {
      const { page, errors } = await open(space.write('index.html', pageOf(`dist/${loading}.js`)));
      expect(errors).toEqual([]);
      expect(await page.evaluate('[typeof process, typeof require]')).toEqual(['undefined', 'undefined']);
      for (const [key, name] of Object.entries(entries)) {
        expect(await run(page, 'standard', key), `${loading} ${name}`).toEqual(EXPECTED.standard);
      }
    }
  });
});
