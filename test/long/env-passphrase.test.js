import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

test.each([
  ['', 'old#words', true],
  ['--out keys/private.pem --force', 'old#words', true],
  ['--out copy.pem', 'old#words', false],
  ['', 'words of another key', false],
])('key passphrase %s, with %j in .env, asks for a change there: %s', (flags, held, asks) => {
  const space = workspace();
  const env = { LICSIGN_PASSPHRASE: 'old#words', LICSIGN_NEW_PASSPHRASE: 'new words' };
  space.write('.env', `# licsign reads this file\nLICSIGN_PASSPHRASE=${held}\n`);
  space.run('keygen --algorithm ecdsa', { env });
  const { status, stderr } = space.run(`key passphrase ${flags}`.trim(), { env });
  expect([status, stderr.includes('Change LICSIGN_PASSPHRASE in .env')]).toEqual([0, asks]);
});
