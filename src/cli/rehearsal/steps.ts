// A sale, step by step. Each step prints what a buyer or the vendor would see, and throws `sale-failed` if it goes wrong.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Email } from 'postal-mime';
import type { Attention } from '../../desk/overview.js';
import { readActivationKey } from '../../format/activation-key.js';
import { fail } from '../../format/errors.js';
import { SHOP_NAMES } from '../../issuer/config/shops.js';
import { printable, printLine } from '../terminal.js';
import type { App } from './app-run.js';
import type { Mailbox } from './mailbox.js';
import { BUYER, SHOP_PLAYERS } from './sales.js';
import { needsSubscription } from './script.js';
import type { Script } from './script.js';
import type { Stage } from './stage.js';

/** Longer than the service waits for a signer. */
const STEP_WAIT = 25_000;

export function heading(text: string): void {
  printLine(`\n${printable(text)}`);
}

export function show(text: string): void {
  for (const line of text.trim().split(/\r?\n/)) printLine(`   ${printable(line)}`.trimEnd());
}

async function waitFor<T>(
  look: () => Promise<T | undefined> | T | undefined,
  lack: string,
  signal: AbortSignal,
): Promise<T> {
  const deadline = performance.now() + STEP_WAIT;
  while (performance.now() < deadline) {
    const found = await look();
    if (found !== undefined) return found;
    await sleep(200, undefined, { signal });
  }
  fail('sale-failed', lack);
}

async function askAdmin<Reply>({ url, adminToken }: Stage, route: string): Promise<Reply> {
  const response = await fetch(`${url}/v1/admin/${route}`, { headers: { authorization: `Bearer ${adminToken}` } });
  return (await response.json()) as Reply;
}

/** Gives the address of the success page. */
export async function pay(stage: Stage, { name, plan, shop, item }: Script): Promise<string> {
  const player = SHOP_PLAYERS[shop];
  const isSubscription = needsSubscription(plan);
  const receipt = player.newReceipt();
  heading(`1. ${BUYER.name} ${isSubscription ? 'subscribes to' : 'buys'} the plan ${name} in ${SHOP_NAMES[shop]}.`);
  const paidAt = Math.floor(stage.now() / 1000) * 1000;
  for (const { type, body: event } of player.webhooks({ item, isSubscription, paidAt, receipt })) {
    const body = Buffer.from(JSON.stringify(event));
    const signed = player.headers(body, stage.shopSecret, Math.floor(Date.now() / 1000));
    const headers = { 'content-type': 'application/json', ...signed };
    const response = await fetch(`${stage.url}/v1/shops/${shop}`, { method: 'POST', headers, body });
    show(`POST /v1/shops/${shop} ${type}: ${response.status}`);
    if (!response.ok) fail('sale-failed', `The service refused the event: ${await response.text()}`);
  }
  return `${stage.url}/thanks?order=${receipt}`;
}

/** Gives its number. */
export async function awaitLicense(stage: Stage, signal: AbortSignal): Promise<string> {
  heading('2. The service issues the license.');
  const issued = async (): Promise<{ number: string; expiry: string } | undefined> => {
    const { purchases, pending } = await askAdmin<Attention>(stage, 'attention');
    const [license] = (await askAdmin<{ licenses: { number: string; expiry: string }[] }>(stage, 'licenses')).licenses;
    if (license || pending.length > 0) return license;
    fail('sale-failed', ['The payment gave no license.', ...purchases.flatMap(({ notes }) => notes)].join(' '));
  };
  const { number, expiry } = await waitFor(issued, 'No license was signed. Run `licsign doctor`.', signal);
  show(`License ${number}, until ${expiry}`);
  stage.catchUp();
  return number;
}

export function showMail({ from, to = [], subject, text = '', attachments }: Email): void {
  const files = attachments.filter(({ disposition }) => disposition === 'attachment');
  show(
    [
      `From: ${from?.name} <${from?.address}>`,
      `To: ${to.map(({ address }) => address).join(', ')}`,
      `Subject: ${subject}`,
      ...files.map(({ filename }) => `Attached: ${filename}`),
      '',
      text,
    ].join('\n'),
  );
}

function keyIn(text: string): string | undefined {
  return text.match(/\b\w{5}(-\w{5}){4}\b/g)?.find(readActivationKey);
}

/** Gives the key, as the buyer finds it: in the mail, or behind its link. */
export async function readMail({ mails }: Mailbox, { url }: Stage, signal: AbortSignal): Promise<string> {
  heading('3. The buyer gets mail.');
  const mail = await waitFor(() => mails[0], 'No mail came.', signal);
  showMail(mail);
  const { text = '' } = mail;
  const token = /\/license\/([\w-]+)/.exec(text)?.[1];
  const key = keyIn(text) ?? (token && keyIn(await (await fetch(`${url}/license/${token}`)).text()));
  return key || fail('sale-failed', 'The mail leads to no key. Put {{key}} in mail.templates.license.text.');
}

export async function startApp(app: App, url: string, key?: string): Promise<void> {
  heading(key ? '4. The buyer enters the key in the app.' : '5. The service is stopped, and the app starts again.');
  const { started, output } = await app.run(url, key);
  show(output);
  if (!started) fail('sale-failed', 'The app did not start.');
}
