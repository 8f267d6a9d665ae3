// Older compilers check every declaration that the packages ship, as they do without `skipLibCheck`.
import { expect, test } from 'vitest';
import { manifest } from '../../scripts/project.js';
import { pack } from '../package/tarballs.js';
import { appWith } from './runtime-app.js';

const tarballs = pack();

const verifierUse = (name) => `
import { createVerifier, decryptLicense, verifyLicense, verifyUser } from '${name}';
import * as web from '${name}/web';
import { verifyLicenseSync } from '${name}/portable';
import { checkLicense, installLicense, machineFingerprint } from '${name}/node';

export async function use(publicKey: string): Promise<string[]> {
  const bytes: Uint8Array = await decryptLicense('', '');
  const options = { publicKey, product: 'Atlas', machine: machineFingerprint({ product: 'Atlas' }) };
  const results = [
    await verifyLicense(bytes, options),
    await createVerifier(options).verify(bytes.buffer),
    await web.verifyLicense('', options),
    verifyLicenseSync(bytes, options),
    await installLicense(bytes, options),
    await checkLicense(options),
  ];
  // @ts-expect-error A refusal may have no license.
  await verifyUser(results[0].license, 'guest');
  return results.map((result) => (result.valid ? result.license.number : result.status));
}`;

const ISSUER_USE = `
import { issueLicense, loadSigner, openLedger } from 'licsign/issuer';

export async function use(privateKey: string): Promise<string> {
  const options = { signer: await loadSigner(privateKey), ledger: await openLedger('licenses.db') };
  // @ts-expect-error Terms are an object.
  await issueLicense(7, options);
  return (await issueLicense({ number: '007', expiry: 'never' }, options)).text;
}`;

const clientUse = (name) => `
import { createLicenseClient } from '${name}/client';

export async function use(publicKey: string): Promise<boolean> {
  const client = createLicenseClient({ url: 'https://licenses.example.com', publicKey, product: 'Atlas' });
  // @ts-expect-error A key is text.
  await client.activate(7);
  return (await client.check()).valid;
}`;

const SOURCES = {
  alone: verifierUse('licsign-verifier'),
  full: verifierUse('licsign/verifier'),
  issuer: ISSUER_USE,
  clientAlone: clientUse('licsign-verifier'),
  clientFull: clientUse('licsign'),
};

// Only the compiler's own lib files go unchecked.
const COMMON = { strict: true, noEmit: true, target: 'es2020', skipDefaultLibCheck: true };
const RESOLUTIONS = [
  { module: 'node16', moduleResolution: 'node16', extensions: ['mts', 'cts'] },
  { module: 'commonjs', moduleResolution: 'node', extensions: ['ts'] },
];
const SURROUNDINGS = [
  { lib: ['es2020'], types: [] },
  { lib: ['es2020'], types: ['node'] },
  { lib: ['es2020', 'dom'], types: [] },
];

// The service's declarations import Fastify's, which need a current compiler. test/package/service.test.js checks them.
test('the programs use every entry but the service', () => {
  const entries = Object.keys(manifest.exports).filter((path) => path !== './package.json');
  const all = Object.values(SOURCES).join('');
  expect(entries.filter((path) => !all.includes(`'licsign${path.slice(1)}'`))).toEqual(['./service']);
});

test.for(['4.9.5', '5.6.3'])('TypeScript %s compiles those programs', (version, { skip }) => {
  // This @types/node is old enough for both compilers.
  const space = appWith(tarballs, { install: [`typescript@${version}`, '@types/node@20.11.30'], skip });
  const tsc = space.path('node_modules/.bin/tsc');
  expect(space.execOk(tsc, '--version')).toContain(version);
  for (const { extensions, ...resolution } of RESOLUTIONS) {
    const files = extensions.flatMap((extension) =>
      Object.entries(SOURCES).map(([name, source]) => space.write(`${name}.${extension}`, source)),
    );
    for (const surroundings of SURROUNDINGS) {
      const compilerOptions = { ...COMMON, ...resolution, ...surroundings };
      space.write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
      const { status, stdout } = space.exec(tsc, '');
      expect.soft({ status, stdout }, JSON.stringify(compilerOptions)).toEqual({ status: 0, stdout: '' });
    }
  }
});
