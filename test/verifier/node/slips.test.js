import { afterEach, expect, test, vi } from 'vitest';
import { createLicenseClient } from '../../../src/client/index.ts';
import * as anywhere from '../../../src/verifier/index.ts';
import { checkLicense, installLicense } from '../../../src/verifier/node/index.ts';
import * as underNode from '../../../src/verifier/node/verifier.ts';
import { workspace } from '../../support/cli.js';
import { startService } from '../../support/service.js';
import { vendor } from '../../support/signing.js';

const acme = await vendor('ec');
const { publicKey } = acme;
const file = await acme.issue({ expiry: 'never', product: 'Atlas' });
const app = (more) => ({ publicKey, product: 'Atlas', path: workspace().write('license.xml', file), ...more });

afterEach(() => vi.restoreAllMocks());

async function warningsOf(action) {
  const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  await action();
  return emitted.mock.calls.map(([message]) => message);
}

test.each([
  ['revocation', 'revocations', (more) => underNode.verifyLicense(file, { publicKey, ...more })],
  ['build_date', 'buildDate', (more) => underNode.createVerifier({ publicKey, ...more })],
  ['prodcut', 'product', (more) => underNode.createVerifier({ publicKey }).verify(file, more)],
  ['statefile', 'stateFile', (more) => checkLicense(app(more))],
  ['verison', 'version', (more) => installLicense('no license', app(more))],
  ['onChanged', 'onChange', (more) => createLicenseClient(app({ url: 'http://127.0.0.1', ...more })).close()],
  ['trustproxy', 'trustProxy', (more) => startService(acme, more)],
  ['armour', 'armor', (more) => acme.issue({ expiry: 'never' }, more)],
])('%s draws one warning that names %s', async (typed, meant, call) => {
  expect(await warningsOf(() => call({ [typed]: 'a' }))).toEqual([
    `The option "${typed}" is unknown, and is ignored. Did you mean ${meant}?`,
  ]);
});

test('onWarning gets the warning, and the verdict stands', async () => {
  const onWarning = vi.fn();
  expect((await checkLicense(app({ onWarning, revokations: 'a' }))).status).toBe('valid');
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('revocations')]]);
});

test('a slip is told once, however often the app verifies', async () => {
  const verify = () => underNode.verifyLicense(file, { publicKey, machin: 'a' });
  expect(await warningsOf(() => Promise.all([verify(), verify(), verify()]))).toHaveLength(1);
});

test.each(['theme', 'products', 'row', 'new', 'end', 'ENV', 'PATH', 'paths', 'patch', '_version'])(
  'an app’s own setting %s draws none',
  async (name) => {
    expect(await warningsOf(() => checkLicense({ publicKey, product: 'Atlas', [name]: 'a' }))).toEqual([]);
  },
);

test('the entry under Node has all that the others have, and rejects as they do', async () => {
  expect(Object.keys(underNode).sort()).toEqual(Object.keys(anywhere).sort());
  await expect(underNode.verifyLicense(file)).rejects.toMatchObject({ code: 'bad-key' });
});
