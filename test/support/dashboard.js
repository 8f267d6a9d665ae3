// A vendor with 64 licenses in every state, and a member of staff who uses the dashboard over plain HTTP.
import { expect } from 'vitest';
import { VENDOR } from './brand.js';
import { DAY, TOKEN } from './service.js';
import { invoice, paidBy, session, SHOP_PLANS, startShop } from './shops.js';

const FIRST_NAMES = ['Maya', 'Tomás', 'Ingrid', 'Kenji', 'Priya', 'Noah', 'Amara', 'Lucas', 'Hana', 'Omar'];
const LAST_NAMES = ['Example', 'Sample', 'Specimen', 'Placeholder', 'Mockup', 'Testwell'];

export const PLANS = {
  ...SHOP_PLANS,
  team: { ...SHOP_PLANS.team, edition: 'Team', seats: 10 },
  lifetime: { product: 'Borealis', expiry: 'never', seats: 3 },
};

export const dayIn = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);

/** A Stripe checkout of today. */
export function checkout(more) {
  const event = session({ amount_total: 14_900, currency: 'eur', ...more });
  return { ...event, created: Math.floor(Date.now() / 1000) };
}

/** The oldest first. `age` is in days. */
function ordinary(index) {
  const age = Math.round(420 * (1 - Math.sqrt(index / 60)));
  const [first, last] = [FIRST_NAMES[index % 10], LAST_NAMES[Math.floor(index / 10)]];
  const isTrial = age < 20 && index % 2 === 0;
  const plan = isTrial ? 'trial' : ['pro', 'pro', 'team', 'pro', 'lifetime'][index % 5];
  return {
    age,
    plan,
    number: `A-${1001 + index}`,
    licensee: `${first} ${last}`,
    email: `${first.replace('á', 'a')}.${last}@example.com`.toLowerCase(),
    expiry: plan === 'lifetime' ? undefined : dayIn((isTrial ? 14 : 365) - age),
  };
}

const SPECIAL = [
  { number: 'B-1', plan: 'pro', licensee: 'Zoë Müller-Ørsted', email: 'zoe@example.com' },
  { number: 'B-2', plan: 'lifetime', licensee: 'Zoë Müller-Ørsted', email: 'zoe@example.com' },
  { number: 'B-3', plan: 'pro', licensee: '=1+1 <b>Bold</b>', expiry: dayIn(-2), graceDays: 7 },
  { number: 'B-4', plan: 'pro', licensee: 'Example Holdings', start: dayIn(20) },
];

export async function startVendor(acme, { config, ...options } = {}) {
  const service = await startShop(acme, { config: { plans: PLANS, vendor: VENDOR, ...config }, ...options });
  const { issue, post, pass, admin, deliver } = service;
  const keys = {};
  const sold = [...Array.from({ length: 58 }, (_, index) => ordinary(index)), ...SPECIAL];
  for (const [index, { age = 1, ...terms }] of sold.entries()) {
    pass(-age * DAY);
    const { activationKey: key, product, seats } = await issue(terms);
    keys[terms.number] = key;
    const name = terms.number === 'B-1' ? 'Büro-Rechner' : `Laptop ${index}`;
    if (seats && index % 3 !== 0) await post('activate', { key, product, machine: `pc-${index}`, name });
    pass(age * DAY);
  }
  await admin('POST', '/A-1020/revoke', { reason: 'Chargeback' });
  const monthly = invoice('in_1', dayIn(-10), dayIn(20));
  Object.assign(monthly.data.object, { customer_name: 'Ann Example', total: 1900, currency: 'usd' });
  const buyer = { email: 'ben@example.com', name: 'Ben Example' };
  for (const event of [monthly, paidBy('in_1', 'pi_monthly'), checkout({ customer_details: buyer })])
    expect(await deliver(event)).toBe(200);
  return { ...service, keys };
}

const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

function pageOf(status, markup, url) {
  const main = /<main>[^]*<\/main>/.exec(markup)?.[0] ?? '';
  const all = (pattern) => [...main.matchAll(pattern)].map(([, ...parts]) => parts.map(unescaped));
  const text = unescaped(main.replace(/<\/?(bdi|b|a|code)\b[^>]*>/g, '').replace(/<[^>]*>/g, ' ')).replace(/\s+/g, ' ');
  return {
    status,
    url,
    markup,
    text,
    all,
    /** Of the list's rows, and its total. */
    numbers: all(/<td><a href="[^"]*number=([^"]*)"/g).map(([number]) => decodeURIComponent(number)),
    total: Number(/class="tally">\s*<span><b>([\d,]+)/.exec(main)?.[1].replaceAll(',', '')),
    /** What its form would send untouched, but for lists to choose from. */
    fields: Object.fromEntries(
      all(/<input([^>]*)>/g).flatMap(([attributes]) => {
        const [name, value] = ['name', 'value'].map((key) => new RegExp(`\\b${key}="([^"]*)"`).exec(attributes)?.[1]);
        if (!attributes.includes('"checkbox"')) return [[name, value ?? '']];
        return /\bchecked\b/.test(attributes) ? [[name, 'on']] : [];
      }),
    ),
  };
}

/** `get` and `post` take a path under /admin, and follow redirects. */
export async function signedIn(url, token = TOKEN) {
  const send = (path, form, headers) =>
    fetch(new URL(path, `${url}/admin/`), {
      method: form ? 'POST' : 'GET',
      body: form && new URLSearchParams(form),
      headers,
      redirect: 'manual',
    });
  const cookie = (await send('sign-in', { token })).headers.get('set-cookie').split(';')[0];
  async function open(path, form) {
    const response = await send(path, form, { cookie });
    const markup = Buffer.from(await response.arrayBuffer()).toString();
    const next = response.headers.get('location');
    return next ? open(next) : pageOf(response.status, markup, response.url);
  }
  const csrf = /name="csrf" value="([^"]+)/.exec((await open('licenses')).markup)[1];
  return { get: (path) => open(path), post: (path, form) => open(path, { csrf, ...form }) };
}
