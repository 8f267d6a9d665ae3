// What stands around a page's own content: the vendor's name and colours, the style, and the one script.
import { createHash } from 'node:crypto';
import type { Vendor } from '../../issuer/config/types.js';
import { isKnown, supportUrl, THE_VENDOR } from '../../issuer/config/vendor.js';
import { paletteOf } from './colors.js';
import { html, Html } from './html.js';
import type { Content } from './html.js';

/** This folder's style.css, put here by the build. */
declare const PAGES_STYLE: string;

export interface Page {
  title: string;
  /** Above the title, such as a link back. */
  above?: Content;
  /** Beside the title, such as a badge. */
  mark?: Content;
  /** A line under the title. */
  lead?: Content;
  /** Buttons across from the title. */
  actions?: Content;
  /** For staff: it stands in the top bar, and the page has no line about the vendor's support. */
  nav?: Content;
  /** Narrow is for one message or one short form. */
  width?: 'narrow' | 'wide';
  body: Content;
}

export interface Look {
  /** The Content-Security-Policy, which allows this look's style and script and no other. */
  policy: string;
  render(page: Page): string;
}

/** Shows the Copy buttons. Where the clipboard is closed to the page, as over plain HTTP, a press selects the text. */
const SCRIPT = `for (const button of document.querySelectorAll('.copyable button')) {
  const text = button.parentNode.querySelector('code');
  const label = button.firstElementChild;
  button.hidden = false;
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(text.textContent);
      label.textContent = 'Copied';
    } catch {
      getSelection().selectAllChildren(text);
      label.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
    }
    setTimeout(() => (label.textContent = 'Copy'), 2000);
  });
}`;

function source(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** "Example Software at help@example.com" with a link, or as much of that as is known. Only mail gives a `color`. */
export function contactLink(vendor: Vendor, color?: string): Html {
  const { name = THE_VENDOR, support } = vendor;
  const address = support?.replace(/^https?:\/\/|\/$/g, '');
  return html`<bdi>${name}</bdi
    >${address && html` at <a href="${supportUrl(vendor)}" ${color && html`style="color:${color}"`}>${address}</a>`}`;
}

function brandMark({ name, logo }: Vendor): Html {
  const initial = name && html`<span class="initial" aria-hidden="true">${[...name.trim()][0]}</span>`;
  return html`<p class="brand">
    ${logo ? html`<img src="${logo}" alt="" />` : initial}<bdi>${name ?? 'Licenses'}</bdi>
  </p>`;
}

export function lookOf(vendor: Vendor): Look {
  const { brand, onBrand, light, dark } = paletteOf(vendor.color);
  const style = `:root{--brand:${brand};--on-brand:${onBrand};--accent-light:${light};--accent-dark:${dark}}${PAGES_STYLE}`;
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 4"><rect width="4" height="4" rx="1" fill="${brand}"/></svg>`;
  const help = isKnown(vendor) && html`<footer><p>Need help? Contact ${contactLink(vendor)}</p></footer>`;
  return {
    policy: `default-src 'none'; style-src ${source(style)}; script-src ${source(SCRIPT)}; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
    render: ({ title, above, mark, lead, actions, nav, width, body }) =>
      html`<!doctype html>
        <html lang="en">
          <head>
            <meta charset="utf-8" />
            <meta name="viewport" content="width=device-width, initial-scale=1" />
            <link rel="icon" href="data:image/svg+xml,${encodeURIComponent(icon)}" />
            <title>${title}${vendor.name && ` · ${vendor.name}`}</title>
            ${new Html(`<style>${style}</style>`)}
          </head>
          <body class="${width} ${nav && 'staff'}">
            <header><div>${brandMark(vendor)}${nav}</div></header>
            <main>
              <div class="heading">
                <div>
                  ${above && html`<p class="above">${above}</p>`}
                  <div class="title">
                    <h1>${title}</h1>
                    ${mark}
                  </div>
                  ${lead && html`<p class="lead">${lead}</p>`}
                </div>
                ${actions && html`<div class="actions">${actions}</div>`}
              </div>
              ${body}
            </main>
            ${!nav && help} ${new Html(`<script>${SCRIPT}</script>`)}
          </body>
        </html>`.markup,
  };
}
