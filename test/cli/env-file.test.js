import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { variablesIn } from '../../src/cli/env-file.ts';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';

test.each([
  ['LICSIGN_A=ab#cd', 'ab#cd'],
  ['LICSIGN_A=#ab', '#ab'],
  ['LICSIGN_A={"color":"#123456"}', '{"color":"#123456"}'],
  ['LICSIGN_A=two words  # a comment', 'two words'],
  ['LICSIGN_A= # a comment\nOTHER=1', ''],
  ['  export LICSIGN_A = "a # b" # a comment\r\n', 'a # b'],
  ['LICSIGN_A="{\\"a\\":\\n1}"', '{"a":\n1}'],
  ["LICSIGN_A='C:\\new'", 'C:\\new'],
  ['LICSIGN_A="one\n\n two"', 'one\n\n two'],
  ['stray words\r \rLICSIGN_A=1\r# LICSIGN_A=2\rOTHER="\nLICSIGN_A=3\n"', '1'],
  ['LICSIGN_A="a\\$b"', 'a$b'],
  ["LICSIGN_A='it\\'s'", "it's"],
  ["LICSIGN_A='C:\\keys\\'\nOTHER='1'", 'C:\\keys\\'],
  ['LICSIGN_A="a"b', '"a"b'],
  ['LICSIGN_A=\nLICSIGN_A=later', 'later'],
])('%j gives %j', (text, value) => {
  expect(variablesIn(text)).toEqual([['LICSIGN_A', value]]);
});

test.skipIf(process.platform === 'win32')('a .env that is a pipe holds up no command', () => {
  const space = workspace(keyPair('ec'));
  execFileSync('mkfifo', [space.path('.env')]);
  expect(space.run('issue --days 1 --no-ledger', { timeout: 60_000 }).status).toBe(0);
});
