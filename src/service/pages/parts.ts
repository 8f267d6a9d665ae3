// The parts that pages are built from. styles/ says how each looks.
import { Html, html } from './html.js';
import type { Content } from './html.js';

export type Tone = 'good' | 'caution' | 'bad' | 'info' | 'neutral';

export function badge(tone: Tone, words: string): Html {
  return html`<span class="badge ${tone}">${words}</span>`;
}

/** Nothing without a message. */
export function alert(tone: Tone, message: Content): Content {
  return message && html`<p class="alert ${tone}" role="${tone === 'bad' ? 'alert' : 'status'}">${message}</p>`;
}

export interface Card {
  title?: Content;
  /** A line under the title. */
  lead?: Content;
  /** Across from the title: a count, a link or a button. */
  aside?: Content;
  tone?: Tone | undefined;
  id?: string;
}

export function card({ title, lead, aside, tone, id }: Card, ...content: Content[]): Html {
  const head = html`<div class="card-head">
    <div>
      <h2>${title}</h2>
      ${lead && html`<p>${lead}</p>`}
    </div>
    ${aside}
  </div>`;
  return html`<section class="card ${tone && `toned ${tone}`}" ${id && html`id="${id}"`}>
    ${title && head}${content}
  </section>`;
}

/** A card that shows only its title until it is opened. */
export function disclosure({ title, open }: { title: string; open?: boolean }, ...content: Content[]): Html {
  return html`<details class="card" ${open && 'open'}>
    <summary>${title}</summary>
    ${content}
  </details>`;
}

/** What stands in the place of a list that has nothing in it. */
export function empty(...content: Content[]): Html {
  return html`<p class="empty">${content}</p>`;
}

export type Fact = [label: string, value: Content];

/** A fact without a value is left out. */
export function facts(list: Fact[]): Html {
  const items = list
    .filter(([, value]) => value || value === 0)
    .map(
      ([label, value]) =>
        html`<div>
          <dt>${label}</dt>
          <dd><bdi>${value}</bdi></dd>
        </div>`,
    );
  return html`<dl class="facts">${items}</dl>`;
}

export interface Row {
  title: Content;
  lines?: Content[];
  actions?: Content;
}

export function rows(list: Row[]): Html {
  const items = list.map(
    ({ title, lines = [], actions }) =>
      html`<li>
        <div><b>${title}</b>${lines.map((line) => line && html`<span>${line}</span>`)}</div>
        ${actions && html`<div class="actions">${actions}</div>`}
      </li>`,
  );
  return html`<ul class="rows">
    ${items}
  </ul>`;
}

/** At phone width the headings go, and each row's cells run on under its first. */
export function table(headings: Content[], body: Content[][]): Html {
  const lines = body.map(
    (cells) =>
      html`<tr>
        ${cells.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<table>
    <thead>
      <tr>
        ${headings.map((heading) => html`<th scope="col">${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${lines}
    </tbody>
  </table>`;
}

/** Words only for those who hear the page, as to tell a button from its likes. */
export function unseen(words: string | undefined): Content {
  return words && html`<span class="unseen"> ${words}</span>`;
}

/** Without scripts there is no button, and one click selects the text. `what` completes "Copy". */
export function copyable(text: string, what: string, kind: 'key' | 'text' = 'text'): Html {
  return html`<div class="copyable">
    <code class="${kind}">${text}</code>
    <button type="button" class="${kind === 'text' && 'plain'}" hidden>
      <span aria-live="polite">Copy</span>${unseen(what)}
    </button>
  </div>`;
}

export function linkButton(url: string, label: Content, look: string = 'plain'): Html {
  return html`<a class="button ${look}" href="${url}">${label}</a>`;
}

export function hidden(values: Record<string, string | number>): Html[] {
  return Object.entries(values).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`);
}

/** A form that is only a button. `about` tells it from its likes, for those who hear the page. */
export function action(
  url: string,
  values: Record<string, string | number>,
  label: string,
  about?: string,
  look: string = 'plain',
): Html {
  return html`<form method="post" action="${url}">
    ${hidden(values)}<button class="${look}">${label}${unseen(about)}</button>
  </form>`;
}

export interface Field {
  name: string;
  label: string;
  /** An input's type, or `textarea`. */
  type?: string;
  /** Makes it a list to choose from. */
  options?: [value: string, words: string][];
  required?: boolean;
  value?: string | undefined;
  placeholder?: string | undefined;
  autocomplete?: string;
  hint?: Content;
  /** Why the value was refused. It takes the hint's place, and the field gets the focus. */
  problem?: string | undefined;
  /** The default is made from the name, so give one where a page has two fields of one name with hints. */
  noteId?: string;
}

function control({ type = 'text', options, value }: Field, attributes: Content): Html {
  if (options) {
    const choices = options.map(
      ([own, words]) => html`<option value="${own}" ${own === value && 'selected'}>${words}</option>`,
    );
    return html`<select ${attributes}>
      ${choices}
    </select>`;
  }
  if (type === 'textarea') return html`<textarea ${attributes} rows="3">${value}</textarea>`;
  return html`<input ${attributes} type="${type}" value="${value}" spellcheck="false" />`;
}

export function field(given: Field): Html {
  const { name, label, required, placeholder, autocomplete, hint, problem, noteId = `${name}-note` } = given;
  const note = problem ?? hint;
  const attributes = [
    html`name="${name}"`,
    required && ' required',
    placeholder && html` placeholder="${placeholder}"`,
    autocomplete && html` autocomplete="${autocomplete}"`,
    note && html` aria-describedby="${noteId}"`,
    problem && html` aria-invalid="true" autofocus`,
  ];
  return html`<div class="field">
    <label>${label}${control(given, attributes)}</label>
    ${note && html`<p id="${noteId}" class="${problem ? 'problem' : 'hint'}">${note}</p>`}
  </div>`;
}

export function checkbox(name: string, label: Content, checked?: boolean): Html {
  return html`<label class="check"
    ><input type="checkbox" name="${name}" ${checked && 'checked'} /><span>${label}</span></label
  >`;
}
