// The linter keeps the rooms of src/ apart. Each case adds one import to a real file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';

const linter = new ESLint({ cwd: root, overrideConfig: tseslint.configs.disableTypeChecked });

async function rulesBrokenBy(file, line) {
  const filePath = join(root, 'src', file);
  const [{ messages }] = await linter.lintText(`${line}\n${readFileSync(filePath, 'utf8')}`, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

const [DIRECTION, CIRCLE] = ['import-x/no-restricted-paths', 'import-x/no-cycle'];

test.each([
  ['format/text.ts', "export { judge } from '../verifier/internal.js';", DIRECTION],
  ['verifier/verdict.ts', "export type { Signer } from '../issuer/index.js';", DIRECTION],
  ['issuer/files/pem.ts', "void import('../../cli/main.js');", DIRECTION],
  ['issuer/terms/dates.ts', "export { seal } from '../signing/seal.js';", DIRECTION],
  ['issuer/terms/dates.ts', "export { describe } from '../keys/public-key.js';", DIRECTION],
  ['issuer/files/pem.ts', "export { judge } from '../../verifier/verdict.js';", DIRECTION],
  ['issuer/index.ts', "export { openDesk } from '../desk/desk.js';", DIRECTION],
  ['desk/mail/address.ts', "export { derive } from '../purchases/derive.js';", DIRECTION],
  ['desk/counter.ts', "export const sql = 'SELECT 1 FROM licenses';", 'no-restricted-syntax'],
  ['desk/counter.ts', 'export const open = ({ store }: Counter): unknown => store.database;', 'no-restricted-syntax'],
  ['desk/counter.ts', "import { first } from '../issuer/ledger/steps.js';", 'no-restricted-syntax'],
  ['format/xml/tree.ts', "export { parseXml } from './parse.js';", CIRCLE],
  ['format/text.ts', "export { readFileSync } from 'node:fs';", 'no-restricted-imports'],
])('%s cannot have %s', async (file, line, rule) => {
  expect(await rulesBrokenBy(file, line)).toContain(rule);
});

test('a downward import through a door is allowed', async () => {
  expect(await rulesBrokenBy('issuer/files/pem.ts', "export { judge } from '../../verifier/internal.js';")).toEqual([]);
});
