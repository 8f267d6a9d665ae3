import { randomBytes } from 'node:crypto';
import type { Form, Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { action, alert, field } from '../parts.js';

/** What a dashboard page needs to know of its request. */
export interface Screen {
  /** The dashboard's own path. */
  root: string;
  csrf: string;
  hasSmtp: boolean;
  done?: string | undefined;
  problem?: string | undefined;
  form?: Form;
}

/** In the query, since a number may be any text, even "..". */
export function licenseUrl({ root }: Screen, number: string): string {
  return `${root}/license?number=${encodeURIComponent(number)}`;
}

export function licenseLink(screen: Screen, number: string): Html {
  return html`<a href="${licenseUrl(screen, number)}"><bdi>${number}</bdi></a>`;
}

/** A form that is sent twice, as by a double click, is carried out once. */
export function onceFields({ csrf }: Screen): Record<string, string> {
  return { csrf, once: randomBytes(12).toString('base64url') };
}

export function dashboardPage(screen: Screen, title: string, ...body: Content[]): Page {
  const { root, csrf, done, problem } = screen;
  const nav = html`<nav aria-label="Dashboard">
      <a href="${root}">Overview</a> <a href="${root}/licenses">Licenses</a> <a href="${root}/issue">Issue</a>
    </nav>
    ${action(`${root}/sign-out`, { csrf }, 'Sign out')}`;
  return { title, nav, width: 'wide', body: [alert('good', done), alert('bad', problem), body] };
}

export function searchBox({ root }: Screen, search?: string): Html {
  return html`<form action="${root}/licenses" role="search" class="fields">
    ${field({ name: 'search', type: 'search', label: 'Number, name, email, order or activation key', value: search })}
    <p><button>Search</button></p>
  </form>`;
}
