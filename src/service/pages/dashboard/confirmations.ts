// The pages that ask first, and say what will happen.
import type { Listed } from '../../../desk/browse.js';
import type { Profile, Review } from '../../../desk/profile.js';
import { SHOP_NAMES } from '../../../issuer/config/shops.js';
import { counted } from '../../../issuer/messages/readable.js';
import type { Form, Page } from '../frame.js';
import { html } from '../html.js';
import type { Content } from '../html.js';
import { alert, checkbox, field } from '../parts.js';
import { bullets, customerName, taskPage } from './layout.js';
import type { Screen } from './layout.js';
import { changeList } from './words.js';

/** How long a copy can go on without hearing of a change. */
function offlineWords(license: Profile): string {
  const { checkInDays, floatingMinutes, expiresAt } = license;
  if (checkInDays || floatingMinutes) {
    const usual = checkInDays ? counted(checkInDays, 'day') : counted(floatingMinutes ?? 0, 'minute');
    return `A computer that stays offline runs on until its lease ends, which usually takes up to ${usual}.`;
  }
  return `A copy that never reaches the service runs on ${expiresAt ? 'until the end that its own file names' : 'for good'}.`;
}

function billingWords({ sale, renews }: Profile): Content {
  if (!sale) return undefined;
  return `Nothing is refunded${renews ? ', and the subscription goes on' : ''}. See to that in ${SHOP_NAMES[sale.shop]}.`;
}

export function revokePage(screen: Screen, license: Profile): Page {
  const { seatsTaken } = license;
  return taskPage(
    screen,
    { title: 'Revoke this license?', license, route: 'revoke', submit: 'Revoke the license', isDangerous: true },
    bullets([
      `The app stops at its next check-in${seatsTaken > 0 ? `, on ${counted(seatsTaken, 'activated computer')}` : ''}.`,
      offlineWords(license),
      'The key activates no more computers. The customer gets no mail about this.',
      billingWords(license),
      !license.forgotten && 'You can restore the license later.',
    ]),
    field({ name: 'reason', label: 'Reason, for your records', value: screen.typed?.reason }),
  );
}

export function keyPage(screen: Screen, license: Profile): Page {
  const { email } = license;
  const { typed } = screen;
  return taskPage(
    screen,
    { title: 'Replace the key?', license, route: 'key', submit: 'Replace the key', isDangerous: true },
    bullets([
      'The present key stops working at once, and so does every link to the customer’s page.',
      'Computers that are activated go on running, unless you remove them below.',
      'The old key cannot be brought back.',
    ]),
    checkbox(
      'endCopies',
      'Also remove all computers and end all earlier files. Choose this if someone else may have used the key or got a file.',
      typed?.endCopies !== undefined,
    ),
    email && checkbox('send', html`Mail the new key to <bdi>${email}</bdi>`, !typed || typed.send !== undefined),
  );
}

/** `others` are the licenses with the same email address. */
export function erasePage(screen: Screen, license: Profile, others: Listed[]): Page {
  const { sale, renews } = license;
  const also = others.map(({ number, product }, index) => {
    const label = html`<bdi><code>${number}</code></bdi> <bdi>${product}</bdi>`;
    return html`<label class="check"
      ><input type="checkbox" name="also.${index}" value="${number}" /><span>${label}</span></label
    >`;
  });
  return taskPage(
    screen,
    { title: 'Erase this customer?', license, route: 'erase', submit: 'Erase the customer', isDangerous: true },
    bullets([
      html`The name and email of <b><bdi>${customerName(license)}</bdi></b> are erased, with the license’s key, files,
        computers, notes and mail.`,
      'Its number, product, plan and dates stay. It can never again be edited, extended or activated.',
      'Copies that the customer has can no longer check in.',
      offlineWords(license),
      sale && `${SHOP_NAMES[sale.shop]} keeps its own records${renews ? ', and the subscription goes on' : ''}.`,
      'Backups from before now still hold the data.',
    ]),
    others.length > 0 &&
      html`<fieldset>
        <legend>Also erase these licenses of the same address</legend>
        <div class="fields">${also}</div>
      </fieldset>`,
    html`<label class="check"
      ><input type="checkbox" name="confirmed" required /><span>I know that this cannot be undone</span></label
    >`,
  );
}

/** `form` is sent again as it came, with the confirmation. */
export function reviewPage(screen: Screen, license: Profile, review: Review, route: string, form: Form): Page {
  const { shortens, binds } = review;
  const [title, submit] = shortens
    ? ['Shorten this license?', 'Shorten the license']
    : route === 'plan'
      ? ['Change the plan?', 'Change the plan']
      : ['Change where it runs?', 'Save changes'];
  const isNewPlan = form.plan !== undefined && form.plan !== license.plan;
  const changes = [...(isNewPlan ? [{ term: 'plan', from: license.plan, to: form.plan }] : []), ...review.changes];
  const { sale, renews, expiresAt } = license;
  const endsNow = !expiresAt && changes.some(({ term }) => term === 'expiry');
  return taskPage(
    screen,
    {
      title,
      license,
      route,
      values: { ...form, confirmed: 'yes' },
      submit,
      isDangerous: shortens,
    },
    shortens &&
      alert(
        'caution',
        endsNow
          ? 'This license never expires now. After this change, it will.'
          : 'The customer loses time that they have now.',
      ),
    binds && alert('caution', 'The app stops wherever its product, version or computer does not fit the new terms.'),
    changes.length > 0 ? changeList(changes) : html`<p>The terms stay as they are.</p>`,
    bullets([
      'Apps get the new terms at their next check-in.',
      shortens && offlineWords(license),
      sale &&
        renews &&
        `What ${SHOP_NAMES[sale.shop]} bills does not change, and its next renewal sets the expiry date again.`,
    ]),
  );
}
