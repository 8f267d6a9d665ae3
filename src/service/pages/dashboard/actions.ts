// What the dashboard's forms do.
import { isAddress } from '../../../desk/mail/address.js';
import type { Dismissal } from '../../../desk/overview.js';
import type { LicenseView, Renewing } from '../../../desk/vendor.js';
import { fail } from '../../../format/errors.js';
import { DAY } from '../../../format/terms/dates.js';
import { wholeNumber } from '../../../issuer/terms/check.js';
import { machineFrom } from '../fingerprint.js';
import type { Form, Page } from '../frame.js';
import { reviewPage } from './confirmations.js';
import { changesIn } from './edit-form.js';
import type { Screen } from './layout.js';
import { licensePage } from './license.js';
import type { Notice } from './notices.js';

/** What to say next, on a license's page or else on the overview. Or a page or a file to answer with. */
export type Outcome = { done: Notice; number?: string | undefined } | { page: Page } | { file: string };

/** `origin` is the address at which the visitor reached the service. */
export type Action = (screen: Screen, form: Form & { number: string }, origin: string) => Promise<Outcome>;

/** A date field takes `28` for the year 28. */
function refusePast(expiry: unknown): void {
  if (Date.parse(String(expiry)) + DAY < Date.now())
    fail('invalid-request', 'That expiry has passed. Check its year. To end a license now, revoke it.');
}

function dismissalOf({ purchase, mail, event }: Form): Dismissal {
  if (purchase !== undefined) return { purchase };
  return mail === undefined ? { event: Number(event) || 0 } : { mail: Number(mail) || 0 };
}

/** False when the license has no address. */
async function mail({ desk }: Screen, { number, email }: LicenseView, { once }: Form): Promise<boolean> {
  if (isAddress(email)) await desk.send({ number, idempotencyKey: once && `${once} mail` });
  return isAddress(email);
}

const issue: Action = async (screen, form) => {
  const { plan, purchase, product, licensee, email, seats, send, once } = form;
  if (purchase !== undefined)
    return { done: 'issue', number: await screen.desk.issueForSale({ purchase, plan: plan ?? '', email }) };
  const expiry = form.never ? 'never' : form.expiry;
  refusePast(expiry);
  const terms = { number: form.number || undefined, product, licensee, email, seats, expiry };
  const issued = await screen.desk.issue({ plan, terms, idempotencyKey: once });
  const isUnsent = send && !(await mail(screen, issued, form));
  return { done: isUnsent ? 'unsent' : 'issue', number: issued.number };
};

/** Asks first if the license gets another plan or less time, or may stop fitting the customer's app. */
async function change(screen: Screen, route: string, form: Form, asked: Renewing): Promise<Outcome> {
  const { desk } = screen;
  const { number } = asked;
  const request = { ...asked, idempotencyKey: form.once };
  const before = await desk.profile(number);
  const review = form.confirmed ? undefined : await desk.review(request);
  if (review && (review.shortens || review.binds || asked.plan !== undefined))
    return { page: reviewPage(screen, before, review, route, form) };

  const after = await desk.renew(request);
  const needsKey = !before.seats && after.seats;
  if (needsKey) await mail(screen, after, form);
  if (before.email && before.email !== after.email) return { done: 'readdressed', number };
  if (after.status === 'expired') return { done: 'lapsed', number };
  return { done: needsKey ? 'seated' : 'renew', number };
}

const renew: Action = (screen, form) => {
  const { number, days, expiry, seats, email } = form;
  if (!(days ?? expiry ?? seats ?? email)) fail('invalid-request', 'Nothing is to be changed. Fill in the field.');
  refusePast(expiry);
  return change(screen, 'renew', form, { number, changes: { days, expiry, seats, email } });
};

const edit: Action = async (screen, form) => {
  const { number } = form;
  const changes = changesIn(form);
  if (!changes) return { done: 'unchanged', number };
  refusePast(changes.expiry);
  return change(screen, 'edit', form, { number, changes });
};

const plan: Action = (screen, form) => {
  const { number, seats, time } = form;
  return change(screen, 'plan', form, {
    number,
    plan: form.plan ?? '',
    changes: { seats },
    keepExpiry: time === 'keep',
  });
};

const revoke: Action = async ({ desk }, { number, undo, reason, once }) => {
  const { status } = await desk.revoke({ number, undo: undo !== undefined, reason, idempotencyKey: once });
  if (undo === undefined) return { done: 'revoke', number };
  return { done: status === 'expired' ? 'lapsed' : 'restored', number };
};

const key: Action = async (screen, form) => {
  const { number, first, endCopies, send, once } = form;
  const request = { number, replace: !first, endCopies: endCopies !== undefined, idempotencyKey: once };
  const view = await screen.desk.makeKey(request);
  if (send) await mail(screen, view, form);
  return { done: first ? 'made' : 'key', number };
};

const erase: Action = async ({ desk }, form) => {
  if (!form.confirmed) fail('invalid-request', 'Nothing was erased. Tick the box to say that you mean it.');
  const others = Object.entries(form).flatMap(([name, number]) => (name.startsWith('also.') && number ? number : []));
  for (const number of [...others, form.number]) await desk.forget(number);
  return { done: 'erase', number: form.number };
};

const link: Action = async (screen, { number }, origin) => {
  const url = await screen.desk.customerLink({ number, origin });
  return { page: licensePage(screen, await screen.desk.profile(number), url) };
};

const activate: Action = async ({ desk }, form) => {
  const { number, name } = form;
  const machine = machineFrom(form, (await desk.details(number)).seatList);
  const leaseDays = form.leaseDays === undefined ? undefined : wholeNumber('leaseDays', form.leaseDays, 1, 3650);
  const { license } = await desk.seat({ number, machine, name, leaseDays });
  return { file: license };
};

/** By route. */
export const ACTIONS: Record<string, Action> = {
  issue,
  renew,
  edit,
  plan,
  revoke,
  key,
  erase,
  link,
  activate,
  async free({ desk }, { number, machine = '' }) {
    await desk.free({ number, machine });
    return { done: 'free', number };
  },
  async send({ desk, hasSmtp }, { number, once }) {
    await desk.send({ number, idempotencyKey: once });
    return { done: hasSmtp ? 'send' : 'waiting', number };
  },
  async note({ desk }, { number, text = '', once }) {
    await desk.addNote({ number, text, idempotencyKey: once });
    return { done: 'note', number };
  },
  async run({ desk }, { purchase = '' }) {
    await desk.settlePurchase(purchase);
    return { done: 'run' };
  },
  async dismiss({ desk }, form) {
    await desk.dismiss(dismissalOf(form));
    return { done: 'dismiss' };
  },
};
