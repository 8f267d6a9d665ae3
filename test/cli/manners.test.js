import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cli } from '../../scripts/project.js';
import { CATALOG } from '../../src/cli/catalog.ts';
import { workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { missing } from '../support/programs.js';

const keys = keyPair('ec');

test.each([
  ['isue', 'Did you mean `licsign issue`?'],
  ['Verify a.xml', 'Did you mean `licsign verify`?'],
  ['rnew 1', 'Did you mean `licsign renew`?'],
  ['key shwo', 'Did you mean `licsign key show`?'],
  ['keys export', 'Did you mean `licsign key export`?'],
  ['passphrase', 'Did you mean `licsign key passphrase`?'],
  ['issue --dayz 3', 'Did you mean --days?'],
  ['issue --graceDays=3', 'Did you mean --grace-days?'],
  ['sign a.xml --passphrase x', 'Did you mean --passphrase-file?'],
])('`licsign %s` suggests what was meant', (command, hint) => {
  expect(workspace().run(command)).toMatchObject({ status: 2, stderr: expect.stringContaining(hint) });
});

test.each([
  ['keygen --algorithm dsa', /--algorithm cannot be "dsa". Give one of: rsa, ecdsa\./],
  ['issue --days', /--days needs a value/],
  ['issue --days --out a.xml', /--days needs a value/],
])('`licsign %s` names the flag and points to the help', (command, cause) => {
  const { status, stderr } = workspace().run(command);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  expect(stderr).toContain(`licsign ${command.split(' ')[0]} --help`);
});

test.each(['banana', 'list --banana'])('`licsign %s` is near nothing', (command) => {
  const { status, stderr } = workspace().run(command);
  expect([status, stderr.includes('banana'), stderr.includes('Did you mean')]).toEqual([2, true, false]);
});

test('help groups the commands by task, and the flags under headings', () => {
  const space = workspace();
  const overview = space.ok('--help');
  for (const { name } of CATALOG) expect(overview).toMatch(new RegExp(`^  ${name}  +\\w`, 'm'));
  expect(overview).toMatch(/^Start here:\n {2}init[^]*^Keys:\n {2}key show/m);
  expect(space.ok('key --help')).not.toContain('keygen');
  expect(space.ok('help issue')).toMatch(/^Terms:\n +--number[^]*^Ledger:\n +--ledger[^]*^Signing key:\n +--key/m);
});

test('only the command that runs is loaded', () => {
  const space = workspace();
  const log = "import { appendFileSync } from 'node:fs';";
  space.write(
    'hooks.mjs',
    `${log} export const load = (url, _, next) => (appendFileSync('log', url + ' '), next(url));`,
  );
  space.write('spy.mjs', "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);");
  space.execOk(process.execPath, ['--import', './spy.mjs', cli, 'hash', 'x']);
  const loaded = space.read('log').trim().split(' ');
  const code = loaded.filter((url) => url.includes('/dist/cli/')).map((url) => readFileSync(new URL(url), 'utf8'));
  expect(code.join().match(/(?<=^\/\/ src\/cli\/commands\/).*/gm)).toEqual(['hash.ts']);
  expect(loaded.join()).not.toMatch(/fastify|nodemailer|libsql|csv-parse|xml-crypto|node-forge/);
});

test('a new ledger is announced once, with its place', () => {
  const space = workspace(keys);
  expect(space.run('issue --days 1').stderr).toContain(`Created a new ledger at ${space.path('licenses.db')}`);
  expect(space.run('issue --days 1').stderr).not.toContain('new ledger');
});

describe.skipIf(missing('git'))('keygen', () => {
  test.each(['keys', '.'])('keeps the private key in %s out of git, and nothing else', (folder) => {
    const space = workspace();
    space.execOk('git', 'init --quiet');
    space.write('.gitignore', 'notes.txt');
    space.write('notes.txt', '');
    space.ok(`keygen --algorithm ecdsa --no-passphrase --out ${folder}`);
    const untracked = space.execOk('git', 'ls-files --others --exclude-standard');
    expect(untracked).toContain('public.pem');
    expect(untracked).not.toMatch(/private|notes/);
  });
});

describe('completion', () => {
  const LINES = [
    ['keyg', 'keygen'],
    ['key ex', 'export'],
    ['key export --form', '--format'],
    ['key export --format pk', 'pkcs12'],
    ['sign a.xml --format si', 'simple'],
    ['issue --days 1 --grace', '--grace-days'],
  ];

  test.skipIf(missing('bash'))('in bash', () => {
    const space = workspace();
    space.write('script', space.ok('completion bash'));
    const ask = 'source ./script; COMP_WORDS=(licsign "$@"); COMP_CWORD=$#; _licsign; echo "${COMPREPLY[*]}"';
    const offers = (line) => space.execOk('bash', ['-c', ask, 'bash', ...line.split(' ')]).trim();
    for (const [line, expected] of [...LINES, ['verify lic', '']]) expect(offers(line)).toBe(expected);
  });

  test.skipIf(missing('zsh')).each(['source ./_licsign', 'true'])('in zsh, loaded by `%s` or from fpath', (load) => {
    const space = workspace();
    space.write('_licsign', space.ok('completion', { env: { SHELL: '/bin/zsh' } }));
    space.write('license.xml', '');
    const fpath = load === 'true' ? 'fpath=($PWD $fpath)' : '';
    space.write('setup', `${fpath}\nautoload -U compinit; compinit -u -D; ${load}; licsign() { echo "ran $*;" }`);
    const lines = [...LINES, ['verify lic', 'license.xml']];
    // A real line editor, on a terminal of its own.
    const typing = `zmodload zsh/zpty; zpty shell zsh -f -i; zpty -w shell 'source ./setup'
      for line in "$@"; do zpty -w shell "licsign $line"$'\\t'; zpty -r shell said '*ran [a-z]*;*'; print -r -- $said; done`;
    const printed = space.execOk('zsh', ['-fc', typing, 'zsh', ...lines.map(([line]) => line)], { timeout: 60_000 });
    for (const [line, expected] of lines) expect(printed).toContain(`ran ${line.replace(/\S+$/, expected)};`);
  });

  test('another shell is refused', () => {
    expect(workspace().run('completion fish')).toMatchObject({ status: 2, stderr: expect.stringContaining('zsh') });
  });
});
