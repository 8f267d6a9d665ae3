import { createRequire } from 'node:module';
import { expect, test } from 'vitest';

const require = createRequire(import.meta.url);
const entries = ['licsign/verifier', 'licsign/verifier/node', 'licsign/issuer'].map((name) => require(name));

test('an error from one entry is a LicsignError of every entry', async () => {
  const error = await entries[0].verifyLicense('', { publicKey: '' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(Error);
  expect([error.name, error.code]).toEqual(['LicsignError', 'bad-key']);
  for (const { LicsignError } of entries) {
    expect([error, new Error('other'), null].map((value) => value instanceof LicsignError)).toEqual([
      true,
      false,
      false,
    ]);
  }
});
