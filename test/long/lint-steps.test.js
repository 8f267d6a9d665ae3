// The linter finds steps that nothing carries out. It needs the types, which are slow to load.
import { join } from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { root } from '../../scripts/project.js';

const SOURCE = `import { hold } from './steps.js';
import type { Steps } from './steps.js';
import type { Store } from './store.js';

export function* held(names: string[]): Steps<unknown> {
  yield* hold('a');
  yield* names.length > 0 ? hold('b') : hold('c');
  hold('dropped');
  void hold('dropped');
  names.forEach(() => hold('dropped'));
  if (hold('dropped')) return hold('dropped');
}

export async function written(store: Store): Promise<void> {
  await store.write(() => hold('d'));
  await Promise.resolve(hold('dropped'));
}
`;

test('each call whose steps are dropped is named, and no other', async () => {
  const filePath = join(root, 'src/issuer/ledger/requests.ts');
  // In CI the parser would otherwise take its types from the file on disk.
  const parserOptions = { disallowAutomaticSingleRunInference: true };
  const linter = new ESLint({ cwd: root, overrideConfig: { languageOptions: { parserOptions } } });
  const [{ messages }] = await linter.lintText(SOURCE, { filePath });
  const named = messages
    .filter(({ ruleId }) => ruleId === 'steps/carried-out')
    .map(({ line, column, endColumn }) => SOURCE.split('\n')[line - 1].slice(column - 1, endColumn - 1));
  expect(named).toEqual(SOURCE.match(/hold\('dropped'\)/g));
});
