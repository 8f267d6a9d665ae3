// The page of one license. It leads with what this customer needs: a way to go on, or else the key.
import type { CustomerView } from '../../../desk/customers.js';
import { needsActivation } from '../../../format/terms/seats.js';
import { isTrial } from '../../../format/terms/trial.js';
import type { Vendor } from '../../../issuer/config/types.js';
import type { SeatRow } from '../../../issuer/ledger/seats.js';
import { counted } from '../../../issuer/messages/readable.js';
import { fingerprintFields } from '../fingerprint.js';
import type { Form, Page } from '../frame.js';
import { html } from '../html.js';
import type { Content, Html } from '../html.js';
import { seatName, seatRows, standing, statusBadge, termFacts } from '../license-parts.js';
import { action, alert, badge, card, copyable, disclosure, empty, facts, hidden, linkButton } from '../parts.js';
import { outlookCard, outlookOf } from './outlook.js';

export interface Visit {
  vendor: Vendor;
  /** The page's own path. */
  here: string;
  csrf: string;
  removed?: boolean;
  /** The seat that was just activated by hand. */
  added?: SeatRow | undefined;
  problem?: string | undefined;
  /** What the form for a computer without internet had, if the problem is about that. */
  form?: Form | undefined;
}

const SEATS_SHOWN = 10;

function keyCard({ activationKey, license }: CustomerView, { here }: Visit): Html {
  const { product } = license;
  const download = `${here}/download`;
  // No app can activate a license that names no product.
  if (activationKey === undefined || product === undefined) {
    const lead = needsActivation(license)
      ? 'Give it to the app, which then shows the fingerprint that you need below.'
      : 'Give it to the app. It works without internet.';
    return card({ title: 'License file', lead, aside: linkButton(download, 'Download the license file', '') });
  }
  return card(
    {
      title: 'Activation key',
      lead: html`Enter it in <bdi>${product}</bdi>. Keep it private: anyone who has it can use your license.`,
    },
    copyable(activationKey, 'the key', 'key'),
    !needsActivation(license) &&
      html`<p class="quiet small">
        No internet there, or does the app ask for a file? <a href="${download}">Download the license file</a>
      </p>`,
  );
}

function seatAdvice({ seats, summary }: CustomerView, most: number): Content {
  const isFull = seats.length >= most;
  if (summary.floatingMinutes) {
    const rule = `A seat comes back when the app closes, or ${counted(summary.floatingMinutes, 'minute')} after it goes offline.`;
    return isFull ? `All seats are in use. ${rule}` : rule;
  }
  if (isFull)
    return 'All seats are in use. To activate another computer, remove one, even one that you no longer have.';
  return seats.length > 0 && 'Removing a computer stops the app there, and frees its seat for another.';
}

function computers(view: CustomerView, { here, csrf }: Visit): Content {
  const { seats, summary, now } = view;
  if (summary.seats === undefined) return undefined;
  const list = (some: SeatRow[]): Html =>
    seatRows(some, now, (seat) =>
      action(`${here}/free`, { csrf, machine: seat.machine }, 'Remove this computer', seatName(seat), 'plain small'),
    );
  const rest = seats.slice(SEATS_SHOWN);
  const none = summary.floatingMinutes
    ? 'No computer is using it right now.'
    : 'None yet. A computer shows here once it is activated.';
  return card(
    {
      title: [
        'Computers ',
        badge(seats.length >= summary.seats ? 'caution' : 'neutral', `${seats.length} of ${summary.seats} in use`),
      ],
      lead: seatAdvice(view, summary.seats),
    },
    seats.length > 0 ? list(seats.slice(0, SEATS_SHOWN)) : empty(none),
    rest.length > 0 &&
      html`<details class="more">
        <summary>${counted(rest.length, 'more computer')}</summary>
        ${list(rest)}
      </details>`,
  );
}

function takesFingerprints({ license, summary }: CustomerView): boolean {
  return needsActivation(license) && !summary.floatingMinutes;
}

function offlineForm({ seats }: CustomerView, { here, csrf, form, problem }: Visit): Html {
  return disclosure(
    { title: 'Activate a computer without internet', open: form !== undefined },
    html`<p class="quiet">
        Enter the fingerprint that the app shows on that computer, and you get a file to take there. If the app shows
        none yet, first give it <a href="${here}/download">the license file</a>.
      </p>
      <form method="post" action="${here}/add" class="fields">
        ${hidden({ csrf })} ${fingerprintFields(form ?? {}, seats, form && problem)}
        <p><button>Activate this computer</button></p>
      </form>`,
  );
}

function addedCard(seat: SeatRow, { summary: { checkInDays } }: CustomerView, { here, csrf }: Visit): Html {
  const repeat =
    checkInDays &&
    ` It runs for up to ${counted(checkInDays, 'day')}. Before then, enter the same fingerprint here for a new file.`;
  return card({
    tone: 'good',
    title: html`One step left: install the file on <bdi>${seat.name || 'that computer'}</bdi>`,
    lead: html`Take the file there, and give it to the app.${repeat}`,
    aside: action(`${here}/activate`, { csrf, machine: seat.machine }, 'Download the file', undefined, ''),
  });
}

export function licensePage(view: CustomerView, visit: Visit): Page {
  const { summary } = view;
  const { vendor, added, removed, problem, form } = visit;
  const runs = summary.status !== 'revoked' && summary.status !== 'expired';
  const outlook = outlookOf(view, vendor);
  const ahead = outlook && outlookCard(outlook, vendor);
  const hasForm = runs && takesFingerprints(view);
  return {
    title: ['Your', summary.product, isTrial(summary) ? 'trial' : 'license'].filter(Boolean).join(' '),
    mark: statusBadge(summary.status),
    lead: (!outlook || summary.status === 'not-yet-valid') && standing(summary),
    body: [
      removed && alert('good', 'The computer was removed. You can activate another in its place.'),
      !(form && hasForm) && alert('bad', problem),
      added && hasForm && addedCard(added, view, visit),
      outlook?.tone && ahead,
      runs && keyCard(view, visit),
      !outlook?.tone && ahead,
      runs && computers(view, visit),
      hasForm && offlineForm(view, visit),
      card({ title: 'Details' }, facts(termFacts(summary))),
    ],
  };
}
