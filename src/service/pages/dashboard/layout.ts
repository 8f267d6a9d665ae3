// What all of the dashboard's pages share.
import { randomBytes } from 'node:crypto';
import type { SalesPlan } from '../../../issuer/config/types.js';
import type { Summary } from '../../../issuer/ledger/summary.js';
import type { Form, Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { action, alert, card, hidden, linkButton } from '../parts.js';
import type { Visitor } from './sign-in.js';

/** What a dashboard page needs to know of its request. */
export interface Screen extends Visitor {
  /** The dashboard's own path. */
  root: string;
  hasSmtp: boolean;
  plans: Record<string, SalesPlan>;
  /** What the last form led to. */
  notice?: Content;
  problem?: string | undefined;
  /** What was typed into a form that was refused. */
  typed?: Form | undefined;
}

export function urlOf({ root }: Screen, page: string, query: Record<string, string | undefined> = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]]));
  return `${root}/${page}${given.length > 0 ? `?${new URLSearchParams(given).toString()}` : ''}`;
}

/** In the query, since a number may be any text, even "..". */
export function licenseUrl(screen: Screen, number: string): string {
  return urlOf(screen, 'license', { number });
}

export function licenseLink(screen: Screen, number: string): Html {
  return html`<a href="${licenseUrl(screen, number)}"><bdi>${number}</bdi></a>`;
}

export function customerName({ forgotten, licensee, email }: Summary): string {
  return forgotten ? 'Erased customer' : licensee || email || 'No name';
}

/** A form that is sent twice, as by a double click, is carried out once. */
export function onceFields({ csrf }: Screen): Record<string, string> {
  return { csrf, once: randomBytes(12).toString('base64url') };
}

/** A button that posts, unless the visitor may only read. `about` tells it from its likes. */
export function button(screen: Screen, route: string, values: Form, label: string, about?: string): Content {
  const fields = { ...(values as Record<string, string>), ...onceFields(screen) };
  return !screen.readOnly && action(urlOf(screen, route), fields, label, about, 'plain small');
}

function navigation(screen: Screen, current: string | undefined): Html {
  const { root, csrf, name, readOnly } = screen;
  const link = (url: string, label: string): Html =>
    html`<a href="${url}" ${label === current && html`aria-current="page"`}>${label}</a>`;
  const search = html`<form action="${urlOf(screen, 'licenses')}" role="search" class="quick-search">
    <input type="search" name="search" aria-label="Search licenses" placeholder="Search" />
  </form>`;
  return html`<nav aria-label="Dashboard">
      ${link(root, 'Overview')} ${link(urlOf(screen, 'licenses'), 'Licenses')} ${current !== 'Licenses' && search}
    </nav>
    <div class="visitor">
      <bdi>${[name, readOnly && 'read only'].filter(Boolean).join(' · ')}</bdi>
      ${action(urlOf(screen, 'sign-out'), { csrf }, 'Sign out', undefined, 'plain small')}
    </div>`;
}

/** `section` is the link in the top bar that leads to this very page. */
export function dashboardPage(screen: Screen, page: Page & { section?: 'Overview' | 'Licenses' }): Page {
  return {
    ...page,
    width: 'wide',
    nav: navigation(screen, page.section),
    body: [screen.notice, alert('bad', screen.problem), page.body],
  };
}

export interface Task {
  title: string;
  /** The license that it is done to. */
  license?: Summary;
  lead?: Content;
  route: string;
  values?: Form;
  submit: string;
  isDangerous?: boolean;
}

/** A page that is one form. */
export function taskPage(screen: Screen, task: Task, ...content: Content[]): Page {
  const { title, license, route, values, submit, isDangerous } = task;
  const back = license ? licenseUrl(screen, license.number) : screen.root;
  const fields = { ...onceFields(screen), ...(license && { number: license.number }), ...values };
  const form = html`<form method="post" action="${urlOf(screen, route)}" class="fields">
    ${hidden(fields)}${content}
    <div class="actions form-end">
      <button class="${isDangerous && 'danger'}">${submit}</button>${linkButton(back, 'Cancel')}
    </div>
  </form>`;
  return dashboardPage(screen, {
    title,
    above: html`<a class="back" href="${back}"><bdi>${license ? customerName(license) : 'Overview'}</bdi></a>`,
    lead: task.lead ?? (license && html`License <bdi>${license.number}</bdi>`),
    body: html`<div class="task">${card({}, form)}</div>`,
  });
}

export function more(count: number, content: Content, what: string = 'more'): Content {
  return (
    count > 0 &&
    html`<details class="more">
      <summary>Show ${count.toLocaleString('en-US')} ${what}</summary>
      ${content}
    </details>`
  );
}

/** So many of a list, and the rest on request. */
export function firstOf<Item>(shown: number, items: Item[], list: (some: Item[]) => Html): Content {
  return [list(items.slice(0, shown)), more(items.length - shown, list(items.slice(shown)))];
}

export function bullets(items: Content[]): Html {
  return html`<ul class="bullets">
    ${items.map((item) => item && html`<li>${item}</li>`)}
  </ul>`;
}
