// What programs may rely on. Adding to the record is fine; a line that goes away breaks someone.
import { expect, test } from 'vitest';
import { COMMANDS } from './support/commands.js';
import { flagName, FLAGS } from './support/commands.js';
import * as issuer from '../src/issuer/index.ts';
import * as verifier from '../src/verifier/index.ts';
import * as node from '../src/verifier/node/index.ts';

function flagLine(key) {
  const { kind = 'value', choices } = FLAGS[key];
  return `--${flagName(key)} (${choices?.join('|') ?? kind})`;
}

test('the exports, commands and flags are as recorded', async () => {
  const entries = { 'licsign/verifier': verifier, 'licsign/verifier/node': node, 'licsign/issuer': issuer };
  const sections = [
    ...Object.entries(entries).map(([name, exports]) => [name, Object.keys(exports)]),
    ...COMMANDS.map(({ name, operands = '', flags }) => [`licsign ${name} ${operands}`.trim(), flags.map(flagLine)]),
  ];
  const record = sections.map(([title, lines]) => `${title}\n  ${lines.sort().join('\n  ')}\n`).join('\n');
  await expect(record).toMatchFileSnapshot('interface.txt');
});
