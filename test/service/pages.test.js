import { expect, test } from 'vitest';
import { DAY, startService, TOKEN } from '../support/service.js';
import { vendor } from '../support/signing.js';
import { linkIn, startSmtp } from '../support/smtp.js';

const acme = await vendor('ec');

async function open(url, form, headers) {
  const response = await fetch(url, {
    method: form ? 'POST' : 'GET',
    body: form && new URLSearchParams(form),
    headers,
    redirect: 'manual',
  });
  const text = await response.text();
  return {
    status: response.status,
    headers: response.headers,
    text,
    csrf: /name="csrf" value="([^"]+)/.exec(text)?.[1],
  };
}

async function customers(options) {
  const service = await startService(acme, options);
  const sell = async (name) => {
    const { activationKey: key } = await service.issue({
      plan: 'pro',
      number: `number-${name}`,
      licensee: `<script>${name}`,
      email: `${name}@example.com`,
    });
    await service.post('activate', { key, product: 'Atlas', machine: `pc-${name}` });
    return { key, link: service.space.ok(`link number-${name} --public-url ${service.url}`).trim() };
  };
  return { ...service, ann: await sell('ann'), bob: await sell('bob') };
}

test('a link opens one license, changes nothing, and reaches nothing of another’s', async () => {
  const { ann, bob, space, admin } = await customers();
  const before = space.stored();
  const { text, headers, csrf } = await open(ann.link);
  expect((await open(`${ann.link}/download?number=number-bob`)).text).toContain('number-ann');
  expect([text.includes(ann.key), text.includes('pc-ann'), /number-bob|pc-bob|<script>ann/.test(text)]).toEqual([
    true,
    true,
    false,
  ]);
  expect(space.stored().equals(before)).toBe(true);
  expect(Object.fromEntries(headers)).toMatchObject({
    'cache-control': 'no-store',
    'referrer-policy': 'no-referrer',
    'content-security-policy': expect.stringMatching(/^default-src 'none'(?!.*unsafe)/),
  });

  await open(`${ann.link}/free`, { csrf, machine: 'pc-bob', number: 'number-bob' });
  expect((await open(`${bob.link}/free`, { csrf, machine: 'pc-bob' })).status).toBe(403);
  expect((await open(`${ann.link}/free`, { csrf, machine: 'pc-ann' }, { 'sec-fetch-site': 'cross-site' })).status).toBe(
    403,
  );
  expect((await admin('GET', '')).licenses.map(({ seatsTaken }) => seatsTaken)).toEqual([1, 1]);
});

test('a changed, lapsed or replaced link gets a page that offers a new one', async () => {
  const { ann, bob, admin, pass } = await customers();
  const refused = { status: 403, text: expect.stringContaining('Send me a link') };
  expect(await open(ann.link.replace(/.$/, (last) => (last === 'A' ? 'B' : 'A')))).toMatchObject(refused);
  await admin('POST', '/number-ann/activation-key', { replace: true });
  expect([await open(ann.link), (await open(bob.link)).status]).toMatchObject([refused, 200]);
  pass(8 * DAY);
  expect(await open(`${bob.link}/download`)).toMatchObject(refused);
});

test('an air-gapped machine gets its file, and a mistyped fingerprint its reason', async () => {
  const { ann } = await customers();
  const { csrf } = await open(ann.link);
  const activate = (machine) => open(`${ann.link}/activate`, { csrf, machine });
  expect(await activate('fp1-4a5edce85b74-000000-ca7-cb4-0000')).toMatchObject({
    status: 400,
    text: expect.stringContaining('checksum'),
  });
  expect((await acme.verify((await activate('lab')).text, { now: undefined, machine: 'lab' })).status).toBe('valid');
  expect(await activate('third')).toMatchObject({ status: 409, text: expect.stringContaining('All seats') });
});

test('a lost license is mailed, alike for strangers, within limits, and never by the Host header', async () => {
  const smtp = await startSmtp();
  const { url } = await customers({
    smtpUrl: smtp.url,
    publicUrl: 'https://licenses.example/atlas',
    trustProxy: true,
    config: { mail: { from: 'a@example.com' } },
  });
  const ask = async (email) => {
    const { status, text } = await open(`${url}/lost`, { email }, { 'x-forwarded-host': 'evil.example' });
    return [status, text];
  };
  for (const status of [200, 200, 200, 429]) {
    const known = await ask('Ann@example.com');
    expect([known[0], await ask('stranger@example.com')]).toEqual([status, known]);
  }
  const others = [];
  for (const name of 'xyz') others.push((await ask(`${name}@example.com`))[0]);
  expect(others).toEqual([200, 200, 429]);
  await smtp.mail(3);
  expect(smtp.mails.map((mail) => [mail.recipients[0], linkIn(mail).slice(0, 39)])).toEqual(
    [1, 2, 3].map(() => ['ann@example.com', 'https://licenses.example/atlas/license/']),
  );
});

test('the dashboard needs a session, and its forms that session’s token', async () => {
  const { url, admin } = await customers();
  const signIn = (token) => open(`${url}/admin/sign-in`, { token });
  expect([(await signIn('wrong')).status, (await open(`${url}/admin/licenses`)).status]).toEqual([401, 401]);
  const setCookie = (await signIn(TOKEN)).headers.get('set-cookie');
  expect(setCookie).toMatch(/HttpOnly.*SameSite=Lax/);
  const headers = { cookie: setCookie.split(';')[0] };
  const { csrf, text } = await open(`${url}/admin/licenses`, undefined, headers);
  expect([text.includes('&#60;script&#62;ann'), text.includes('<script>ann')]).toEqual([true, false]);

  const renew = async (form, given = headers) =>
    (await open(`${url}/admin/renew`, { number: 'number-ann', days: '10', once: 'a', ...form }, given)).status;
  expect([
    await renew({}),
    await renew({ csrf }, {}),
    await renew({ csrf }, { ...headers, origin: 'https://evil.example' }),
  ]).toEqual([403, 401, 403]);
  expect([await renew({ csrf }), await renew({ csrf }), (await admin('GET', '/number-ann')).daysLeft]).toEqual([
    303, 303, 375,
  ]);
  await open(`${url}/admin/sign-out`, { csrf }, headers);
  expect((await open(`${url}/admin/licenses`, undefined, headers)).status).toBe(401);
});

test('the dashboard refuses a past expiry, and says when a customer still cannot run a license', async () => {
  const { url, issue, admin, send, authorized } = await startService(acme);
  await issue({ number: '1', product: 'Atlas', days: 30, email: 'ann@example.com' });
  await issue({ number: '2', product: 'Atlas', expiry: '2020-01-01' });
  await admin('POST', '/2/revoke');
  const cookie = (await open(`${url}/admin/sign-in`, { token: TOKEN })).headers.get('set-cookie').split(';')[0];
  const { csrf } = await open(`${url}/admin/issue`, undefined, { cookie });
  const said = async (action, form) => {
    const { headers, text } = await open(`${url}/admin/${action}`, { csrf, ...form }, { cookie });
    return headers.has('location') ? (await open(url + headers.get('location'), undefined, { cookie })).text : text;
  };
  expect(await said('renew', { number: '1', expiry: '0028-12-20' })).toContain('That expiry has passed');
  expect(await said('issue', { plan: 'pro', expiry: '2020-01-05' })).not.toMatch(/name="send"\s+checked/);
  expect(await said('issue', { plan: 'pro', send: 'on' })).toContain('give the customer the key yourself');
  expect(await said('renew', { number: '1', seats: '2' })).toContain('must enter its key');
  expect(await said('revoke', { number: '2', undo: '1' })).toContain('Extend it so that it runs');
  expect((await send('GET', '/v1/admin/attention', undefined, authorized)).mail).toMatchObject([{ number: '1' }]);
  expect((await admin('GET', '')).licenses).toHaveLength(3);
});
