// A vendor's move from each system: one command, and then the customers' apps.
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { listResourceLicenseKeyReadFromJSON } from '@polar-sh/sdk/models/components/listresourcelicensekeyread.js';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createLicenseClient } from '../../src/client/index.ts';
import { completeKey, readActivationKey } from '../../src/format/activation-key.ts';
import { jsonLines, workspace } from '../support/cli.js';
import { shopExport } from '../support/orders.js';
import { startService } from '../support/service.js';
import { vendor } from '../support/signing.js';
import { linkIn, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');
const MAIL = { from: 'Example Software <keys@example.com>' };

/** What the app says to a key, on a machine that has never seen a license. */
async function activate({ url }, key, options) {
  const home = workspace().folder;
  for (const name of ['HOME', 'XDG_CONFIG_HOME', 'APPDATA']) vi.stubEnv(name, home);
  onTestFinished(() => vi.unstubAllEnvs());
  const client = createLicenseClient({
    publicKey: acme.publicKey,
    product: 'Atlas',
    machine: 'pc',
    url,
    otherKeys: true,
    ...options,
  });
  const { status, license } = await client.activate(key);
  client.close();
  return status === 'valid'
    ? [license.licensee, license.email, license.expiry, license.seats].join(' ').trim()
    : status;
}

function move(space, file, map, more = []) {
  const mapping = map.flatMap((pair) => ['--map', pair]);
  const result = space.run(['issue', '--from', file, '--out', 'out', '--product', 'Atlas', ...mapping, ...more]);
  expect(result.status, result.stderr).toBe(0);
  return result.stderr;
}

const RECIPES = {
  Gumroad: {
    file: 'gumroad-keys.csv',
    map: ['Order Number=number', 'License Key=activationKey', 'Buyer Name=licensee', 'Subscription End Date=expiry'],
    more: ['--expiry', 'never', '--where', 'Recurring Charge?=0'],
    keys: /85DB[\w-]+/g,
    results: [
      'Ann Example ann@example.com never',
      'Bob Sample bob@example.com 2090-11-02',
      'unknown-key',
      'unknown-key',
    ],
  },
  'Lemon Squeezy': {
    file: 'lemon-keys-api.json',
    map: [
      'id=number',
      'attributes.key=activationKey',
      'attributes.user_name=licensee',
      'attributes.expires_at=expiry',
      'attributes.activation_limit=seats',
    ],
    more: ['--expiry', 'never', '--zero-is-unlimited'],
    keys: /80e1[\w-]+/g,
    results: [
      'active active@example.com 2027-11-01T10:00:00Z 5',
      'notyetactivated notyetactivated@example.com never 5',
      'unknown-key',
    ],
  },
  Polar: {
    file: 'polar-keys.jsonl',
    map: ['id=number', 'key=activationKey', 'customer.name=licensee', 'expires_at=expiry', 'limit_activations=seats'],
    more: ['--expiry', 'never'],
    keys: /(?<="key": ")[^"]+/g,
    results: [
      'Ann Example ann@example.com 2090-11-02T10:00:00Z 3',
      'Bob Sample bob@example.com never',
      'unknown-key',
      'unknown-key',
    ],
  },
  Keygen: {
    file: 'keygen-licenses.jsonl',
    map: [
      'id=number',
      'attributes.key=activationKey',
      'attributes.name=licensee',
      'attributes.expiry=expiry',
      'attributes.maxMachines=seats',
    ],
    more: ['--expiry', 'never'],
    keys: /(?<="key": ")[^"]+/g,
    results: ['Ann Example  2090-11-02T10:00:00Z 3', 'Bob Sample  never 3', 'unknown-key', 'unknown-key', 'expired'],
  },
  EDD: {
    file: 'edd-licenses.csv',
    map: ['License ID=number', 'License Key=activationKey', 'Customer Name=licensee', 'Activation Limit=seats'],
    more: ['--zero-is-unlimited'],
    keys: /cc22\w+/g,
    results: [
      'Ann Example active@example.com 2027-11-02T23:59:59Z 3',
      'Bob Sample inactive@example.com 2027-11-02T23:59:59Z 3',
      'unknown-key',
      'Di Demo lifetime@example.com never',
      'expired',
    ],
  },
};

test.each(Object.entries(RECIPES))('from %s, the keys that ran still run, and no others', async (_, recipe) => {
  const { file, map, more, results } = recipe;
  const space = workspace(acme);
  // The samples' dates must not run out.
  const later = (text) => text.replaceAll('2027-11-0', '2097-11-0').replaceAll('1825199999', '4034275199');
  const text = later(readFileSync(shopExport(file), 'utf8'));
  space.write(file, text);
  const said = move(space, file, map, more);
  expect(said).not.toMatch(/as paid|other pages|leaves out no row/);
  expect(move(space, file, map, more)).toMatch(/Issued 0 licenses/);

  const service = await startService(acme, { space });
  const keys = [...new Set(text.match(recipe.keys))];
  for (const typed of [(key) => key, (key) => ` ${key.toLowerCase()}\n`, (key) => `\t${key.toUpperCase()}`]) {
    const seen = [];
    for (const key of keys) seen.push(await activate(service, typed(key)));
    expect(seen).toEqual(results.map(later));
  }

  const [{ number }] = (await service.admin('GET', `?search=${encodeURIComponent(keys[1].toLowerCase())}`)).licenses;
  expect((await service.admin('POST', `/${number}/revoke`)).activationKey).toBe(keys[1]);
  const files = readdirSync(space.path('out')).map((name) => name + space.read(`out/${name}`));
  const shown = [said, ...files, ...service.logs, space.ok('revocations'), space.ok('list --json')]
    .join()
    .toLowerCase();
  expect(keys.filter((key) => shown.includes(key.toLowerCase()))).toEqual([]);
});

test("the sample of Polar's pages is what its own SDK reads", () => {
  const pages = readFileSync(shopExport('polar-keys.jsonl'), 'utf8').trim().split('\n');
  expect(pages.map((page) => listResourceLicenseKeyReadFromJSON(page).error)).toEqual([undefined, undefined]);
});

test('2,000 keys on 20 pages all come in', async () => {
  const space = workspace(acme);
  const data = Array.from({ length: 2000 }, (_, id) => ({ id: String(id), attributes: { key: randomUUID() } }));
  const page = (place) =>
    JSON.stringify({ meta: { page: { total: 2000 } }, data: data.slice(place * 100).slice(0, 100) });
  space.write('keys.json', Array.from({ length: 20 }, (_, place) => page(place)).join(''));
  const said = move(space, 'keys.json', ['id=number', 'attributes.key=activationKey'], ['--expiry', 'never']);
  expect(said).toContain('Issued 2000 licenses into out; 2000 activation keys taken over.');
  const { post } = await startService(acme, { space, config: { limits: { requestsPerMinute: 10_000 } } });
  for (const { id, attributes } of data) {
    const { license } = await post('activate', { key: attributes.key.toUpperCase(), product: 'Atlas', machine: 'pc' });
    expect(license).toContain(`<number>${id}</number>`);
  }
});

describe('a key given to the admin API', () => {
  const TERMS = { product: 'Atlas', expiry: 'never', licensee: 'Ann' };
  const OURS = completeKey('01ABCDEFGH23456789JKMNP');

  test('works though it reads as ours, or as ours with a typo', async () => {
    const service = await startService(acme);
    const lookalike = OURS.replace('01', 'ol').replaceAll('-', '');
    const nearMiss = OURS.replace('ABC', 'ACB');
    expect([readActivationKey(lookalike), readActivationKey(nearMiss)]).toEqual([OURS, undefined]);
    await service.issue({ ...TERMS, activationKey: lookalike });
    expect(await activate(service, nearMiss)).toBe('mistyped-key');
    await service.issue({ ...TERMS, licensee: 'Bob', activationKey: nearMiss });
    expect(await activate(service, lookalike)).toBe('Ann  never');
    expect(await activate(service, nearMiss.toLowerCase())).toBe('Bob  never');
    expect(await activate(service, nearMiss, { otherKeys: false })).toBe('mistyped-key');
    expect(await service.issue({ ...TERMS, activationKey: OURS })).toMatchObject({ http: 409 });
  });

  test('is checked, belongs to one license, and stays replaced', async () => {
    const service = await startService(acme);
    const activationKey = randomUUID();
    const request = { ...TERMS, number: '1', activationKey };
    for (const sent of [request, request])
      expect(await service.issue(sent)).toMatchObject({ http: 200, activationKey });
    for (const [changes, http] of [
      [{ number: '2' }, 409],
      [{ activationKey: randomUUID() }, 409],
      [{ number: activationKey }, 400],
      [{ number: '3', activationKey: 'short' }, 400],
      [{ number: '3', activationKey: 'short', allowShortKeys: true }, 200],
    ])
      expect((await service.issue({ ...request, ...changes })).http).toBe(http);
    expect((await service.admin('GET', '/2')).http).toBe(404);
    expect(await activate(service, `${activationKey}\0`)).toBe('unknown-key');

    const replaced = await service.admin('POST', '/1/activation-key', { replace: true });
    expect((await service.issue(request)).activationKey).toBe(replaced.activationKey);
    expect(await activate(service, activationKey)).toBe('unknown-key');
    expect(await activate(service, replaced.activationKey, { otherKeys: false })).toBe('Ann  never');
  });
});

describe('telling the customers', () => {
  const KEY = 'atlas-3f2504e0-4f89-41d3-9a0c-0305e82c3301';

  function moved() {
    const space = workspace(acme);
    space.write('licsign.json', JSON.stringify({ mail: MAIL }));
    space.write(
      'keys.csv',
      `number,email,expiry,activationKey\n1,ann@example.com,never,${KEY}\n2,nobody@example.com,never,\n3,,never,
      4,expired@example.com,2020-01-01,\n5,revoked@example.com,never,\n6,gone@example.com,never,\n7,bob@example.com,never,`,
    );
    move(space, 'keys.csv', ['activationKey=activationKey']);
    space.ok('revoke 5');
    space.ok('forget 6');
    return space;
  }

  test('list --keys gives each key, and nothing else does', () => {
    const space = moved();
    const keys = jsonLines(space.ok('list --json --keys')).map(({ activationKey }) => activationKey);
    expect([keys[0], keys[5], keys[6]]).toEqual([KEY, null, space.ok('activation-key 7').trim()]);
    const lines = space.ok('list --csv --keys').trim().split('\n');
    expect(lines.map((line) => line.split(',').at(-1))).toEqual(['activationKey', ...keys.map((key) => key ?? '')]);
    expect(space.ok('list --csv') + space.ok('list --json')).not.toContain(KEY);
    expect(space.run('list --keys').stderr).toContain('without --csv or --json');
  });

  test('send --unsent mails each running license once, and goes on after a failure', async () => {
    const space = moved();
    const smtp = await startSmtp();
    const send = () => space.start('send --unsent', { LICSIGN_SMTP_URL: smtp.url }).done;
    expect(space.run('send --unsent --dry-run').stderr).toMatch(
      /can go to: 3\.\n3 licenses would be mailed: 1, 2, 7\./,
    );
    smtp.down = true;
    expect([await send(), smtp.refusals]).toEqual([2, 1]);
    smtp.down = false;
    await new Promise((resolve) => setTimeout(resolve, 2000));
    expect(await send()).toBe(2);
    space.ok('renew 2 --email cy@example.com --out 2.xml');
    expect([await send(), await send()]).toEqual([0, 0]);
    expect(smtp.mails.flatMap(({ recipients }) => recipients).sort()).toEqual(
      ['ann', 'bob', 'cy'].map((name) => `${name}@example.com`),
    );
  });

  test("the service sends what was queued, and the mail and the customer's page show the key as it was", async () => {
    const space = moved();
    expect(space.run('send --unsent').stderr).toContain('The mail for 3 licenses is in the outbox');
    expect(space.run('send --unsent').stderr).toContain('No more mail is owed');
    const smtp = await startSmtp();
    const options = { space, smtpUrl: smtp.url, publicUrl: 'https://example.com', config: { mail: MAIL } };
    const { url } = await startService(acme, options);
    const mail = await smtp.mail(1);
    expect(mail.text).toContain(KEY);
    expect(await (await fetch(linkIn(mail).replace('https://example.com', url))).text()).toContain(KEY);
  });
});
