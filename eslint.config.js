import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { carriedOut } from './scripts/lint-steps.js';
import { root } from './scripts/project.js';

// Top to bottom. A folder imports only from the rows below its own. docs/architecture.md shows the same.
const ROOMS = [['cli'], ['service'], ['desk'], ['issuer'], ['client', 'page'], ['verifier'], ['format']];
const ISSUER_ROOMS = [
  ['index.ts'],
  ['app-testing', 'bulk', 'import', 'inspection'],
  ['config', 'lifecycle'],
  ['ledger'],
  ['signing'],
  ['keys', 'terms'],
  ['encryption', 'files'],
  ['messages'],
];
const SQL = '/\\b(SELECT|INSERT|UPDATE|DELETE FROM|WHERE|PRAGMA) /';
const VERIFIER_DOORS = ['./index.ts', './node/index.ts', './internal.ts'];

/** Forbids each room of `parent` the rooms above it and beside it. */
function downwardOnly(parent, rows) {
  const unplaced = readdirSync(join(root, parent)).find((name) => name[0] !== '.' && !rows.flat().includes(name));
  if (unplaced) throw new Error(`Give ${parent}/${unplaced} a place among the rooms in eslint.config.js.`);
  return rows.flatMap((row, level) =>
    row.flatMap((room) =>
      rows
        .slice(0, level + 1)
        .flat()
        .filter((other) => other !== room)
        .map((other) => ({
          target: `${parent}/${room}`,
          from: `${parent}/${other}`,
          message: `${other} is not below ${room}. Move what both need further down.`,
        })),
    ),
  );
}

const zones = [
  ...downwardOnly('src', ROOMS),
  ...downwardOnly('src/issuer', ISSUER_ROOMS),
  { target: 'src/desk/mail', from: 'src/desk', except: ['./mail'] },
  { target: 'src/desk/purchases', from: 'src/desk', except: ['./mail', './purchases'] },
  {
    target: ROOMS.flat()
      .filter((room) => room !== 'verifier')
      .map((room) => `src/${room}`),
    from: 'src/verifier',
    except: VERIFIER_DOORS,
    message: 'Use the verifier through its entries or internal.ts.',
  },
];

const forbid = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default defineConfig(
  { ignores: ['**/dist/', 'packs/', '**/node_modules/'] },
  js.configs.recommended,
  // Patterns for XML and DER name control characters and combining marks on purpose.
  { rules: { 'no-control-regex': 'off', 'no-misleading-character-class': 'off', eqeqeq: 'error' } },
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['examples/browser/*.js', 'test/interop/page.test.js'],
    languageOptions: { globals: globals.browser },
  },
  { files: ['test/support/lives/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX, steps: { rules: { 'carried-out': carriedOut } } },
    settings: {
      'import-x/extensions': ['.ts', '.cts'],
      'import-x/resolver-next': [createTypeScriptImportResolver({ project: join(root, 'tsconfig.json') })],
    },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'import-x/no-restricted-paths': ['error', { basePath: root, zones }],
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
    },
  },
  {
    files: ['src/{format,verifier}/**'],
    rules: {
      ...forbid('^(?!\\.|#platform$|#crypto$)', 'The format and the verifier have no dependency and run in browsers.'),
      // This is the code that auditors read.
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-nested-ternary': 'error',
    },
  },
  {
    files: ['src/verifier/node/**', 'src/verifier/crypto/node.ts', 'src/format/platform/node.ts'],
    rules: forbid(
      '^(?!\\.|#platform$|node:(crypto|fs|os|path|url|child_process)$)',
      'The verifier has no dependency and no network.',
    ),
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/issuer/ledger/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...[
          "MemberExpression[property.name='database']",
          'ImportDeclaration[source.value=/ledger.steps/] > ImportSpecifier[imported.name=/^(all|first|run|insert)$/]',
          "ObjectPattern > Property[key.name='database']",
          `Literal[value=${SQL}]`,
          `TemplateElement[value.raw=${SQL}]`,
        ].map((selector) => ({
          selector,
          message: 'SQL and the database stay in issuer/ledger. Add a function there.',
        })),
      ],
    },
  },
  { files: ['src/{issuer,desk,service,cli}/**/*.ts'], rules: { 'steps/carried-out': 'error' } },
  { files: ['src/client/**'], rules: forbid('^(?!\\.|node:)', 'The client has no dependency.') },
  {
    files: ['src/verifier/crypto/portable.ts'],
    rules: forbid('^(?!\\.|#platform$|@noble/)', 'The portable entry needs nothing of its runtime.'),
  },
);
