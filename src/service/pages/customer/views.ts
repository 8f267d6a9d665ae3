import type { CustomerView } from '../../../desk/customers.js';
import { needsActivation } from '../../../format/terms/seats.js';
import type { Form, Page } from '../frame.js';
import { html } from '../html.js';
import type { Content } from '../html.js';
import { seatName, seatRows, standing, statusBadge, termFacts } from '../license-parts.js';
import { action, alert, copyable, facts, field, hidden, section } from '../parts.js';

export interface Visit {
  /** The page's own path. */
  here: string;
  csrf: string;
  done?: string | undefined;
  problem?: string | undefined;
  /** What was sent, to show again beside a problem. */
  form?: Form;
}

function howToActivate({ activationKey, file, license }: CustomerView, { here }: Visit): Content {
  if (file === undefined) return undefined;
  const note = needsActivation(license) ? 'It runs only once a machine is activated.' : 'It works without a network.';
  return section(
    'Activation key',
    html`${activationKey && copyable(activationKey, 'the key', 'key')}
      <p>Enter it in the app. Keep it to yourself: anyone who has it can use your license.</p>
      <p>
        <a class="button" href="${here}/download">Download the license file</a>
      </p>
      <p class="quiet">${note}</p>`,
  );
}

function airGapped({ license, summary }: CustomerView, { here, csrf, form = {} }: Visit): Content {
  const runs = summary.status !== 'revoked' && summary.status !== 'expired';
  if (!runs || !needsActivation(license) || summary.floatingMinutes) return undefined;
  const repeat =
    summary.checkInDays &&
    ` It runs for ${summary.checkInDays} days; do this again before then, which takes no second seat.`;
  return section(
    'A machine without internet',
    html`<p>Enter the fingerprint that the app shows there. You get a file to install on that machine.${repeat}</p>
      <form method="post" action="${here}/activate" class="fields">
        ${hidden({ csrf })} ${field({ name: 'machine', label: 'Fingerprint', required: true, value: form.machine })}
        ${field({ name: 'name', label: 'A name for it (optional)', value: form.name })}
        <p><button>Activate and download</button></p>
      </form>`,
  );
}

export function licensePage(view: CustomerView, visit: Visit): Page {
  const { license, summary, seats, now } = view;
  return {
    title: license.product ? `Your ${license.product} license` : 'Your license',
    mark: statusBadge(summary.status),
    lead: standing(summary),
    body: [
      alert('good', visit.done),
      alert('bad', visit.problem),
      howToActivate(view, visit),
      !summary.revoked &&
        summary.seats !== undefined &&
        section(
          'Computers',
          seatRows(seats, now, (seat) =>
            action(
              `${visit.here}/free`,
              { csrf: visit.csrf, machine: seat.machine },
              'Free',
              `the seat of ${seatName(seat)}`,
            ),
          ),
        ),
      airGapped(view, visit),
      section('Details', facts(termFacts(summary))),
    ],
  };
}

/** `canMail` is false without SMTP or a public address, when no link could be sent. */
export function lostPage(base: string, canMail: boolean, problem?: string): Page {
  const form = html`<p>Enter the email address that you bought with, and we will send you a link to your license.</p>
    <form method="post" action="${base}/lost" class="fields">
      <label>Email address<input name="email" type="email" autocomplete="email" required /></label>
      <p><button>Send me a link</button></p>
    </form>`;
  const delay = canMail
    ? undefined
    : 'Mail is not being sent at the moment, so the link may be late. If you need it now, ask the vendor.';
  return { title: 'Lost your license?', body: [alert('bad', problem), alert('caution', delay), form] };
}

export function sentPage(): Page {
  return {
    title: 'Check your mail',
    body: html`<p>
      If that address has a license, a link to it is on its way. It may take a few minutes, or land among your spam.
    </p>`,
  };
}
