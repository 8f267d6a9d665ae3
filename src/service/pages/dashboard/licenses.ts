import type { SalesPlan } from '../../../issuer/config/types.js';
import type { Summary } from '../../../issuer/ledger/summary.js';
import type { Page } from '../frame.js';
import { html } from '../html.js';
import { expiryDay, statusBadge } from '../license-parts.js';
import { field, hidden, table } from '../parts.js';
import { dashboardPage, licenseLink, onceFields, searchBox } from './layout.js';
import type { Screen } from './layout.js';

export const PAGE_ROWS = 50;

/** `found` has one more than a page when there is a next one. */
export function listPage(screen: Screen, found: Summary[], search: string | undefined): Page {
  const shown = found.slice(0, PAGE_ROWS);
  const rows = shown.map((summary) => [
    licenseLink(screen, summary.number),
    statusBadge(summary.status),
    html`<bdi>${summary.forgotten ? '(forgotten)' : (summary.licensee ?? summary.email)}</bdi>`,
    html`<bdi>${[summary.product, summary.edition].filter(Boolean).join(' ')}</bdi>`,
    expiryDay(summary),
    summary.seats !== undefined && `${summary.seatsTaken} of ${summary.seats}`,
  ]);
  const next = new URLSearchParams({ search: search ?? '', after: shown.at(-1)?.number ?? '' });
  const none = search
    ? 'No license matches.'
    : html`There are no licenses yet. <a href="${screen.root}/issue">Issue one.</a>`;
  return dashboardPage(
    screen,
    'Licenses',
    searchBox(screen, search),
    rows.length > 0
      ? table(['Number', 'Status', 'Customer', 'Product', 'Expiry', 'Seats'], rows)
      : html`<p class="quiet">${none}</p>`,
    found.length > PAGE_ROWS &&
      html`<p><a class="button" href="${screen.root}/licenses?${next.toString()}">Next page</a></p>`,
  );
}

export function issuePage(screen: Screen, plans: Record<string, SalesPlan>): Page {
  const { root, form = {} } = screen;
  const options = Object.entries(plans).map(
    ([name, { product }]) =>
      html`<option value="${name}" ${form.plan === name && 'selected'}>${name} (${product})</option>`,
  );
  const body = html`<form method="post" action="${root}/issue" class="fields">
    ${hidden(onceFields(screen))}
    <label
      >Plan<select name="plan">
        ${options}
      </select></label
    >
    ${field({ name: 'licensee', label: 'Licensee', value: form.licensee })}
    ${field({ name: 'email', label: 'Email', type: 'email', value: form.email })}
    ${field({ name: 'seats', label: "Seats, if not the plan's", type: 'number', value: form.seats })}
    ${field({ name: 'expiry', label: "Expiry, if not the plan's", type: 'date', value: form.expiry })}
    ${field({ name: 'number', label: 'Number, if not a new one', value: form.number })}
    <label class="check"
      ><input type="checkbox" name="send" ${(form.plan === undefined || form.send !== undefined) && html`checked`} />
      Mail the key to that address</label
    >
    <p><button>Issue</button></p>
  </form>`;
  const none = html`<p class="quiet">There are no plans. Add one to licsign.json and restart the service.</p>`;
  return dashboardPage(screen, 'Issue a license', options.length > 0 ? body : none);
}
