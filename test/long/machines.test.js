import { expect, test } from 'vitest';
import { fingerprintOf } from '../../src/verifier/internal.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';

const keys = keyPair('ec');

test('clones that share a seat are reported, and each is recorded once', () => {
  const space = workspace(keys);
  const [a, b, c] = ['a', 'b', 'c'].map((hostname) => fingerprintOf('Atlas', { systemId: 'image', hostname }));
  space.ok('issue --number 1 --days 1 --seats 1');
  const said = [a, a, b, c, b].map((machine) =>
    /warning: (\S+) reuses .* (\d) fingerprints/.exec(space.run(`activate 1 --machine ${machine}`).stderr)?.slice(1),
  );
  expect(said).toEqual([undefined, undefined, [b, '2'], [c, '3'], [b, '3']]);
  const reuses = jsonLines(space.ok('get 1 --history --json')).filter(({ kind }) => kind === 'reuse');
  expect(reuses).toMatchObject([
    { machine: b, reason: a },
    { machine: c, reason: a },
  ]);
});

test('reset-clock gives one machine’s copy with a later issued, and takes no seat', () => {
  const space = workspace(keys);
  const licenseIn = (input) => JSON.parse(space.ok('verify - --json --machine b', { input })).license;
  space.ok('issue --number 1 --days 9 --seats 3');
  space.ok('activate 1 --machine a');
  const before = licenseIn(space.ok('activate 1 --machine b'));
  expect(space.run('reset-clock 1')).toMatchObject({ status: 2, stderr: expect.stringContaining('--machine: a, b') });
  expect(space.run('reset-clock 1 --machine c')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('holds no seat'),
  });
  const after = licenseIn(space.ok('reset-clock 1 --machine b'));
  expect(after).toEqual({ ...before, issued: after.issued, xml: after.xml });
  expect(after.issued > before.issued).toBe(true);
  expect(JSON.parse(space.ok('get 1 --json')).machines).toEqual(['a', 'b']);
});

test('while a renewal waits for its start, a new machine and a reset get a copy that runs today', () => {
  const space = workspace(keys);
  const statusesOf = (input) =>
    ['', ' --at 2091-06-01'].map(
      (at) => JSON.parse(space.run(`verify - --json --machine a${at}`, { input }).stdout).status,
    );
  for (const number of '12') space.ok(`issue --number ${number} --expiry 2090-12-31 --seats 1`);
  space.ok('renew 1 --start 2091-01-01 --expiry 2091-12-31');
  space.ok('renew 2 --start 2091-01-01 --expiry 2091-12-31 --edition Lite');
  const commands = ['activate 1 --machine a', 'reset-clock 1', 'activate 2 --machine a', 'activate 2 --machine a'];
  expect(commands.map((command) => statusesOf(space.ok(command)).join())).toEqual([
    'valid,valid',
    'valid,valid',
    'valid,expired',
    'not-yet-valid,valid',
  ]);
});
