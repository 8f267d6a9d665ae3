// The list of licenses.
import type { Listed, Listing } from '../../../desk/browse.js';
import type { Sort } from '../../../issuer/ledger/catalog.js';
import { counted, day } from '../../../issuer/messages/readable.js';
import type { Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { expiryDay, statusBadge } from '../license-parts.js';
import { badge, empty, field, hidden, linkButton, table, unseen } from '../parts.js';
import { monthName } from './charts.js';
import { customerName, dashboardPage, licenseUrl, urlOf } from './layout.js';
import type { Screen } from './layout.js';
import { listUrl, nameChoice, STANDINGS } from './list-query.js';
import type { ListQuery } from './list-query.js';

export const PAGE_ROWS = 25;

const SORTS: Record<Sort, string> = {
  '-issued': 'Newest first',
  issued: 'Oldest first',
  expiry: 'Earliest expiry',
  '-expiry': 'Latest expiry',
  customer: 'Customer, A to Z',
  '-customer': 'Customer, Z to A',
  product: 'Product, A to Z',
  '-product': 'Product, Z to A',
  number: 'Number, rising',
  '-number': 'Number, falling',
};

export function issueButton(screen: Screen): Content {
  return !screen.readOnly && linkButton(urlOf(screen, 'issue'), 'Issue a license', '');
}

export function badges({ status, forgotten, isTrial }: Listed): Content {
  const state = forgotten && status !== 'revoked' ? badge('neutral', 'Erased') : statusBadge(status);
  return [state, isTrial && [' ', badge('info', 'Trial')]];
}

function nameField(name: string, label: string, names: string[], chosen: string | undefined): Html {
  const options = [...new Set([...names, chosen ?? ''])]
    .sort((left, right) => Number(!left) - Number(!right))
    .map((own): [string, string] => [nameChoice(own) ?? '', own || `No ${name}`]);
  return field({ name, label, options: [['', `All ${name}s`], ...options], value: nameChoice(chosen) });
}

function filters(screen: Screen, { selection, sort }: ListQuery, { products, plans }: Listing): Html {
  const { search, status, product, plan, issued, expires } = selection;
  const placeholder = 'Name, email, key, computer or payment';
  return html`<form action="${urlOf(screen, 'licenses')}" role="search" class="filters">
    ${hidden({ ...(issued && { issued }), ...(expires && { expires }) })}
    ${field({ name: 'search', type: 'search', label: 'Search', placeholder, value: search })}
    ${field({ name: 'status', label: 'Status', options: [['', 'Any status'], ...Object.entries(STANDINGS)], value: status })}
    ${nameField('product', 'Product', products, product)} ${nameField('plan', 'Plan', plans, plan)}
    ${field({ name: 'sort', label: 'Order', options: Object.entries(SORTS), value: sort })}
    <button class="plain">Apply</button>
  </form>`;
}

/** The total, and the filters that have no field. */
function tally(screen: Screen, { selection, sort }: ListQuery, total: number): Html {
  const { issued, expires, after } = selection;
  const limits = [
    issued && ` issued in ${monthName(issued)}`,
    expires && ` still to expire in ${monthName(expires)}`,
    after && html` with numbers after <bdi>${after}</bdi>`,
  ];
  const isFiltered = Object.values(selection).some((value) => value !== undefined);
  return html`<p class="tally">
    <span><b>${counted(total, 'license')}</b>${limits}</span>
    ${isFiltered && html`<a href="${listUrl(screen, {}, { sort })}">Clear filters</a>`}
  </p>`;
}

function headings(screen: Screen, { selection, sort }: ListQuery): Content[] {
  const sortable = (label: string, usual: Sort, other: Sort): Html => {
    const direction = sort.startsWith('-') ? 'falling' : 'rising';
    const isSorted = sort === usual || sort === other;
    const url = listUrl(screen, selection, { sort: sort === usual ? other : usual });
    return html`<a class="sort ${isSorted && direction}" href="${url}"
      >${label}${unseen(isSorted ? `(sorted, ${direction})` : '(sort)')}</a
    >`;
  };
  return [
    sortable('Customer', 'customer', '-customer'),
    'Status',
    sortable('Product', 'product', '-product'),
    sortable('Number', 'number', '-number'),
    'Seats',
    sortable('Expires', 'expiry', '-expiry'),
    sortable('Issued', '-issued', 'issued'),
  ];
}

function cells(screen: Screen, license: Listed): Content[] {
  const { number, licensee, email, product, edition, plan, seats, seatsTaken } = license;
  const second = (text: string | undefined): Content => text && html`<bdi class="second">${text}</bdi>`;
  return [
    html`<a href="${licenseUrl(screen, number)}"><bdi>${customerName(license)}</bdi></a
      >${second(licensee && email)}`,
    badges(license),
    html`<bdi>${[product, edition].filter(Boolean).join(' ')}</bdi>${second(plan)}`,
    html`<bdi><code>${number}</code></bdi>`,
    seats !== undefined && `${seatsTaken.toLocaleString('en-US')} of ${seats.toLocaleString('en-US')}`,
    license.expiresAt ? expiryDay(license) : 'Never expires',
    day(license.createdAt),
  ];
}

function pager(screen: Screen, { selection, sort }: ListQuery, { offset, licenses, total }: Listing): Content {
  const page = offset / PAGE_ROWS + 1;
  const last = offset + licenses.length;
  const turn = (label: string, to: number, exists: boolean): Html =>
    exists
      ? linkButton(listUrl(screen, selection, { sort, page: to }), label, 'plain small')
      : html`<button class="plain small" disabled>${label}</button>`;
  const [from, to, all] = [offset + 1, last, total].map((count) => count.toLocaleString('en-US'));
  return (
    total > PAGE_ROWS &&
    html`<nav class="pager" aria-label="Pages">
      <span class="quiet">${from}–${to} of ${all}</span>
      ${turn('Previous', page - 1, page > 1)} ${turn('Next', page + 1, last < total)}
    </nav>`
  );
}

export function listPage(screen: Screen, query: ListQuery, listing: Listing): Page {
  const { licenses, total, products } = listing;
  const body = licenses.map((license) => cells(screen, license));
  const exportUrl = listUrl(screen, query.selection, { sort: query.sort, route: 'licenses.csv' });
  const list = [
    filters(screen, query, listing),
    tally(screen, query, total),
    total > 0 ? table(headings(screen, query), body) : empty('No license matches. Try fewer words or filters.'),
    pager(screen, query, listing),
  ];
  const none = empty('There are no licenses yet. Those that you issue or sell will show here.');
  return dashboardPage(screen, {
    title: 'Licenses',
    section: 'Licenses',
    actions: [total > 0 && linkButton(exportUrl, 'Export CSV'), issueButton(screen)],
    body: html`<div class="card list">${products.length > 0 ? list : none}</div>`,
  });
}
