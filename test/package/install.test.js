import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bundleOf } from '../../bench/bundle.js';
import { jsonLines, workspace } from '../support/cli.js';
import { SMALLEST } from '../support/keys.js';
import { installed, pack, repository, tool } from './tarballs.js';

const tarballs = pack();

function expectCliToWork(space) {
  const licsign = (words, env) => space.exec(space.path('node_modules/.bin/licsign'), words, { env });
  const secret = { LICSIGN_PASSPHRASE: 'example passphrase' };
  const statusAt = (file, at) =>
    jsonLines(licsign(`verify ${file} --at ${at} --json`, { TZ: 'Pacific/Kiritimati' }).stdout)[0].status;
  expect(licsign('keygen', secret).status).toBe(0);
  space.write('terms.xml', SMALLEST);
  for (const format of ['xmldsig', 'simple']) {
    const { stdout } = licsign(`sign terms.xml --format ${format}`, secret);
    space.write('license.xml', stdout);
    space.write('changed.xml', stdout.replace('19834209', '19834208'));
    expect(statusAt('license.xml', '2002-02-02T23:59:59Z')).toBe('valid');
    expect(statusAt('license.xml', '2002-02-03T00:00:00Z')).toBe('expired');
    expect(statusAt('changed.xml', '2002-02-02T23:59:59Z')).toBe('bad-signature');
  }
  expect(licsign('issue --number 1 --days 1', secret).stdout).toBe(licsign('get 1').stdout);
}

/** Compiles `source` as both kinds of module, with no @types/node and every declaration checked, and runs both. */
function runTyped(space, source) {
  space.write('use.mts', source);
  space.write('use.cts', source);
  space.execOk(tool('tsc'), '--strict --module node16 --target es2022 use.mts use.cts');
  expect(space.read('use.cjs')).toContain('require(');
  return ['use.mjs', 'use.cjs'].map((file) => space.execOk(process.execPath, file).trim());
}

const USE_ALL = `
import { generateKeys, issueLicense, loadSigner, openLedger } from 'licsign/issuer';
import { verifyLicense } from 'licsign/verifier';
import { checkLicense } from 'licsign/verifier/node';

async function main() {
  const { privateKey, publicKey } = await generateKeys({ passphrase: 'example', algorithm: 'ecdsa' });
  const signer = await loadSigner(privateKey, { passphrase: 'example' });
  const ledger = await openLedger('typed.db');
  const { text } = await issueLicense({ number: '007', expiry: 'never' }, { signer, ledger });
  ledger.close();
  const result = await verifyLicense(text, { publicKey });
  // @ts-expect-error A refusal may have no license.
  result.license.number;
  const absent = await checkLicense({ publicKey, product: 'No such product' });
  console.log(result.valid && result.license.number, absent.status);
}
void main();`;

test.each([
  ['the tarball', () => tarballs.licsign],
  ['a git URL', () => `git+${pathToFileURL(repository())}`],
])('installed from %s, the CLI and the typed entries work', (_, source) => {
  const space = installed(source());
  expectCliToWork(space);
  expect(runTyped(space, USE_ALL)).toEqual(['007 not-found', '007 not-found']);
});

test('licsign-verifier installs alone, with types', () => {
  const space = installed(tarballs.verifier);
  expect(readdirSync(space.path('node_modules')).filter((name) => name[0] !== '.')).toEqual(['licsign-verifier']);
  const source = `
    import { verifyLicense } from 'licsign-verifier';
    import { machineFingerprint } from 'licsign-verifier/node';
    const fingerprint: string = machineFingerprint({ product: 'Atlas', id: 'a' });
    verifyLicense('', { publicKey: '' }).catch(({ code }) => console.log(code, fingerprint.slice(0, 3)));`;
  expect(runTyped(space, source)).toEqual(['bad-key fp1', 'bad-key fp1']);
});

test("licsign-verifier's code is ASCII, which loads faster, and its README links to no missing file", () => {
  const space = installed(tarballs.verifier);
  const read = (name) => space.read(`node_modules/licsign-verifier/${name}`);
  for (const name of ['verifier', 'verifier-node', 'client']) expect(read(`dist/${name}.js`)).not.toMatch(/\P{ASCII}/u);
  expect(read('README.md')).toMatch(/]\(#/);
  expect(read('README.md')).not.toMatch(/]\((?!#|https:)/);
});

test('a bundle of verifyLicense is within 13,700 bytes, and holds nothing else', async () => {
  const { folder } = installed(tarballs.verifier);
  const { text, inputs, gzipped } = await bundleOf("export { verifyLicense } from 'licsign-verifier'", folder);
  expect(gzipped).toBeLessThanOrEqual(13_700);
  expect(inputs).toEqual(['node_modules/licsign-verifier/dist/verifier.web.js']);
  expect(text).toMatch(/importKey\("spki".*\.verify\(/);
  expect(text).not.toMatch(/\.sign\(|"sign"|pkcs8|generateKey|PBKDF2|AES-GCM|node:|require\(|import\(|fetch\(/i);
});

test.each(Object.keys(tarballs))('publint and attw find no fault in %s', (name) => {
  const space = workspace();
  expect(space.execOk(tool('publint'), ['run', tarballs[name], '--strict'])).not.toMatch(/Errors|Warnings/);
  expect(space.execOk(tool('attw'), [tarballs[name], '--no-definitely-typed'])).toContain('No problems found');
});
