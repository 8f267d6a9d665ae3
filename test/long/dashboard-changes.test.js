import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inPageWords } from '../../src/service/pages/dashboard/words.ts';
import { dayIn, PLANS, signedIn } from '../support/dashboard.js';
import { startService } from '../support/service.js';
import { vendor } from '../support/signing.js';

const acme = await vendor('ec');

async function licensed(terms) {
  const service = await startService(acme, { config: { plans: PLANS } });
  const { activationKey: key } = await service.issue({ number: '1', licensee: 'Ann', ...terms });
  const staff = await signedIn(service.url);
  const form = async (route) => (await staff.get(`${route}?number=1`)).fields;
  const edit = async (typed) => staff.post('edit', { ...(await form('edit')), ...typed });
  return { ...service, ...staff, call: service.post, key, form, edit, license: () => service.admin('GET', '/1') };
}

test('the edit form sets, changes and removes every term', async () => {
  const { edit, license, post } = await licensed({ plan: 'pro', fields: { seller: 'Example' }, users: ['ann'] });
  const terms = { licensee: 'Bea', email: 'bea@example.com', product: 'Other', edition: 'Gold', minVersion: '2' };
  const more = { maxVersion: '3.1', start: dayIn(-1), expiry: dayIn(900), graceDays: 3, seats: 9, floatingMinutes: 5 };
  const lists = { 'feature.0.name': 'maps', 'feature.0.value': '4', 'field.0.value': 'Sample', 'user.1.name': 'bea' };
  await edit({ ...terms, ...more, checkInDays: '', ...lists, 'user.1.value': 'example password', confirmed: 'yes' });
  const changed = await license();
  expect(changed).toMatchObject({ ...terms, ...more, users: { ann: '', bea: expect.stringMatching(/^pbkdf2/) } });
  expect([changed.features, changed.fields, changed.checkInDays]).toEqual([
    { maps: '4' },
    { seller: 'Sample' },
    undefined,
  ]);

  const emptied = Object.keys({ ...terms, ...more }).filter((name) => name !== 'expiry');
  const blanks = [...emptied, 'feature.0.name', 'field.0.name', 'user.0.name'].map((name) => [name, '']);
  await edit({ ...Object.fromEntries(blanks), never: 'on', machine: 'lab', confirmed: 'yes' });
  const bare = await license();
  expect(emptied.filter((name) => name in bare)).toEqual([]);
  expect([bare.expiry, bare.machine, bare.features, bare.users]).toEqual([
    'never',
    'lab',
    {},
    { bea: changed.users.bea },
  ]);
  expect((await post('edit', (await edit({ updatesUntil: dayIn(5) })).fields)).text).toContain('is changed');
  expect((await license()).updatesUntil).toBe(dayIn(5));
});

test('an edit leaves alone what it did not touch, also when that changed while the form was open', async () => {
  const { form, edit, post, admin, license } = await licensed({
    product: 'Atlas',
    expiry: '2090-01-01T10:20:30Z',
    fields: { address: ' 1 Example Road\nExampleton ' },
  });
  const before = await license();
  expect((await edit({})).text).toContain('Nothing was changed');
  const opened = { ...(await form('edit')), licensee: '' };
  await admin('POST', '/1/renew', { expiry: '2091-01-01T10:20:30Z' });
  for (let click = 0; click < 2; click++) expect((await post('edit', opened)).text).toContain('is changed');
  const after = await license();
  expect([after.licensee, after.expiry, after.fields]).toEqual([undefined, '2091-01-01T10:20:30Z', before.fields]);
  expect(after.history).toHaveLength(3);
});

test.each([
  ['a lifetime', { expiry: 'never' }, { expiry: dayIn(30) }, 'never expires now'],
  ['the expiry', { days: 90 }, { expiry: dayIn(30) }, 'loses time'],
  ['the grace', { days: 90, graceDays: 9 }, { graceDays: '' }, '9 days → none'],
  ['the updates', { expiry: 'never' }, { updatesUntil: dayIn(30) }, 'Updates until'],
  ['the start', { days: 90 }, { start: dayIn(30) }, 'Start date'],
])('shortening %s asks first', async (_, terms, typed, words) => {
  const { edit, post, license } = await licensed({ product: 'Atlas', ...terms });
  const asked = await edit(typed);
  expect(asked.text).toMatch(new RegExp(`Shorten this license\\?.*${words}`));
  expect((await license()).history).toHaveLength(1);
  await post('edit', asked.fields);
  expect((await license()).history).toHaveLength(2);
});

test.each([{ product: 'Atlsa' }, { machine: 'my laptop' }, { minVersion: '9' }, { maxVersion: '1' }])(
  'an edit that may stop the customer’s app asks first: %o',
  async (typed) => {
    const { edit, post, license } = await licensed({ product: 'Atlas', days: 90 });
    const asked = await edit(typed);
    expect([asked.text, (await license()).history.length]).toEqual([expect.stringContaining('The app stops'), 1]);
    await post('edit', asked.fields);
    expect(await license()).toMatchObject(typed);
  },
);

test('taking the product away asks first, and taking a limit away does not', async () => {
  const { edit, license } = await licensed({ product: 'Atlas', days: 90, machine: 'lab', maxVersion: '2' });
  expect((await edit({ product: '' })).text).toContain('The app stops');
  expect((await edit({ machine: '', maxVersion: '' })).text).toContain('is changed');
  expect((await license()).product).toBe('Atlas');
});

test('the released form for renewing asks before it ends a lifetime license', async () => {
  const { post, license } = await licensed({ plan: 'lifetime' });
  const asked = await post('renew', { number: '1', expiry: dayIn(3) });
  expect((await license()).expiry).toBe('never');
  await post('renew', asked.fields);
  expect((await license()).expiry).toBe(dayIn(3));
});

test('a change of plan is shown first, and keeps the expiry or adds the plan’s time', async () => {
  const { post, license } = await licensed({ plan: 'pro', expiry: dayIn(50) });
  const asked = await post('plan', { number: '1', plan: 'team', time: 'keep' });
  expect([asked.text, (await license()).seats]).toEqual([expect.stringContaining('Seats: 2 → 10'), 2]);
  expect((await post('plan', asked.fields)).text).toContain('Plan team');
  expect(await license()).toMatchObject({ seats: 10, floatingMinutes: 10, expiry: dayIn(50), features: {} });
  await post('plan', { number: '1', plan: 'pro', time: 'plan', confirmed: 'yes' });
  expect((await license()).expiry).toBe(dayIn(415));
});

test('a refused form comes back as it was typed, with a way out that the dashboard has', async () => {
  const { edit, post, get, call, key, admin } = await licensed({ plan: 'lifetime', seats: 1 });
  await call('activate', { key, product: 'Borealis', machine: 'a' });
  const refusals = [
    [await edit({ licensee: 'Bea', graceDays: 'x' }), '“Grace period” must be a whole number'],
    [await edit({ never: '' }), 'Choose an expiry date'],
    [await edit({ seats: '' }), 'Remove a computer first'],
    [await post('renew', { number: '1', days: '5' }), 'cannot extend it. Edit its dates instead.'],
    [await post('activate', { number: '1', machine: 'my laptop' }), 'does not look like a fingerprint'],
    [await post('activate', { number: '1', machine: 'b', ownId: 'on' }), 'Remove a computer first, or add seats.'],
    [await post('send', { number: '1' }), 'Edit the license to give it one.'],
    [await post('issue', { plan: 'pro', number: '1' }), 'Edit that license on its page.'],
    [await post('erase', { number: '1' }), 'Nothing was erased'],
    [await get('license?number=a.+--b'), 'no license "a. --b". Search for it'],
  ];
  for (const [{ status, text }, words] of refusals)
    expect([status >= 400, text]).toEqual([true, expect.stringContaining(words)]);
  expect(refusals[0][0].fields).toMatchObject({ licensee: 'Bea', 'was.licensee': 'Ann' });
  expect((await admin('GET', '/1')).history).toHaveLength(2);
});

test('no message of the issuer or the desk keeps a command or a flag on a page', () => {
  const source = new URL('../../src/', import.meta.url);
  const messages = readdirSync(source, { recursive: true })
    .filter((name) => /^(desk|issuer.(lifecycle|terms|ledger|signing)).*\.ts$/.test(name))
    .flatMap(
      (name) => readFileSync(new URL(name, source), 'utf8').match(/`[A-Z$](\\`|[^`\n])+\.`|'[A-Z][^'\n]+\.'/g) ?? [],
    )
    .map((literal) =>
      literal
        .slice(1, -1)
        .replaceAll('\\`', '`')
        .replace(/\$\{[^}]*\}/g, 'x'),
    );
  const forTerminal = /--[a-z]|`licsign /;
  expect(messages.filter((message) => forTerminal.test(message)).length).toBeGreaterThan(25);
  expect(messages.map(inPageWords).filter((words) => forTerminal.test(words) || /": \w/.test(words))).toEqual([]);
});

test('erasing takes the other licenses that were ticked, and leaves nothing of them in the ledger', async () => {
  const { issue, get, post, admin, space } = await licensed({
    plan: 'pro',
    email: 'åsa@example.com',
    licensee: 'Åsa Gone',
  });
  await issue({ number: '2', plan: 'pro', email: 'Åsa@example.com' });
  await issue({ number: '3', plan: 'pro', email: 'låsa@example.org' });
  await post('note', { number: '1', text: 'Gone fishing' });
  const asked = await get('erase?number=1');
  expect(asked.all(/name="also[^>]*value="([^"]*)"/g)).toEqual([['2']]);
  expect((await post('erase', { ...asked.fields, 'also.0': '2', confirmed: 'on' })).text).toContain('Erased customer');
  expect((await admin('GET', '')).licenses.map(({ forgotten }) => forgotten)).toEqual([true, true, undefined]);
  expect(space.stored().toString()).not.toMatch(/gone|sa@example\.com/i);
});

test('an erased license is not called active, on its page or in the list', async () => {
  const { get, post } = await licensed({ plan: 'pro' });
  const badges = async () =>
    [await get('license?number=1'), await get('licenses')].flatMap(({ all }) => all(/class="badge[^>]*>([^<]*)/g)[0]);
  expect(await badges()).toEqual(['Active', 'Active']);
  await post('erase', { number: '1', confirmed: 'on' });
  expect(await badges()).toEqual(['Erased', 'Erased']);
  await post('revoke', { number: '1' });
  expect(await badges()).toEqual(['Revoked', 'Revoked']);
});

test.each([
  ['revoke', ['key', 'erase'], 'since the license is revoked'],
  ['erase', ['revoke'], 'since the customer was erased'],
])('after %s, only the forms that still work open', async (action, usable, reason) => {
  const { get, post } = await licensed({ plan: 'pro' });
  await post(action, { number: '1', confirmed: 'on' });
  for (const route of ['edit', 'renew', 'plan', 'activate', 'revoke', 'key', 'erase']) {
    const { markup, text } = await get(`${route}?number=1`);
    const opens = usable.includes(route);
    expect([route, markup.includes('class="task"'), text.includes(reason)]).toEqual([route, opens, !opens]);
  }
});

test('what was typed comes back if the license was revoked while its form was open', async () => {
  const { form, post } = await licensed({ plan: 'pro' });
  const opened = await form('edit');
  await post('revoke', { number: '1' });
  const { text, fields } = await post('edit', { ...opened, licensee: 'Bea' });
  expect([text, fields.licensee]).toEqual([expect.stringContaining('Restore it first'), 'Bea']);
});
