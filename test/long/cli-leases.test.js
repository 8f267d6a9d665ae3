import { expect, test } from 'vitest';
import { jsonLines, workspace } from '../support/cli.js';
import { keyPair } from '../support/keys.js';
import { PLANS } from '../support/service.js';

const keys = keyPair('ec');

function desk(config = { plans: PLANS }) {
  const space = workspace(keys);
  space.write('licsign.json', typeof config === 'string' ? config : `\uFEFF${JSON.stringify(config)}`);
  return { space, get: (number) => JSON.parse(space.ok(`get ${number} --json`)) };
}

test('flags override a plan, one at a time and in bulk, and renew changes the lease', () => {
  const { space, get } = desk();
  space.ok('issue --number 1 --plan pro --expiry never --floating-minutes 5 --feature api');
  expect([get(1), get(1).checkInDays]).toMatchObject([
    { product: 'Atlas', expiry: 'never', floatingMinutes: 5, features: { export: '', api: '' } },
    undefined,
  ]);
  space.ok(`issue --plan pro --out out --from ${space.write('a.csv', 'number,seats\n2,7\n')}`);
  expect(get(2)).toMatchObject({ seats: 7, checkInDays: 30, text: expect.not.stringContaining('checkIn') });
  space.ok('renew 1 --check-in-days 7');
  expect(space.ok('activate 1 --machine a')).toContain('licenseExpiry="never"');
  space.ok('renew 1 --remove check-in-days');
  expect(space.ok('activate 1 --machine a')).toContain('<expiry>never');
  expect(space.run('activate 1 --machine a --lease-days 9').stderr).toContain('no leases');
});

test('verify gives the end of a lease beside that of its license', () => {
  const { space } = desk();
  space.write('whole.xml', space.ok('issue --number 1 --expiry never --seats 1 --check-in-days 7'));
  const lease = space.ok('activate 1 --machine a');
  const [, end] = /<expiry[^>]*>([^<]*)/.exec(lease);
  const verdict = space.ok(`verify ${space.write('lease.xml', lease)} --machine a`);
  expect(verdict).toContain(`never expires. This copy is a lease, which ends at ${end}.`);
  expect(space.run('verify whole.xml').stdout).toMatch(/^(?!.*a lease).*not-activated/);
});

test.each([
  ['issue --days 1 --check-in-days 5', /with seats/],
  ['issue --days 1 --seats 1 --check-in-days 5 --no-ledger', /kept in the ledger/],
  ['issue --plan pro', /unknown key "seets"/, { plans: { pro: { product: 'A', seets: 1 } } }],
  ['issue --plan pro', /unknown key "limit"/, { limit: {} }],
  ['serve --port 0', /licsign.json: It is not JSON/, '{"plans": {},}'],
])('`licsign %s` names its fault', (command, message, config) => {
  expect(desk(config).space.run(command)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('an activation key is printed alone, found, replaced and forgotten', () => {
  const { space } = desk();
  space.ok('issue --number 1 --plan pro');
  const [first, again, replaced] = ['', '', '--replace'].map((flag) => space.ok(`activation-key 1 ${flag}`));
  expect([first, first === replaced]).toEqual([again, false]);
  expect(first).toMatch(/^[\dA-HJKMNP-TV-Z]{5}(-[\dA-HJKMNP-TV-Z]{5}){4}\n$/);
  expect([first, replaced].map((key) => jsonLines(space.ok(`list --json --search ${key.trim()}`)).length)).toEqual([
    0, 1,
  ]);
  space.ok('forget 1');
  expect(space.stored().includes(replaced.trim())).toBe(false);
});
