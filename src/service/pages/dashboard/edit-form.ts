// The form for a license's terms. It carries what it showed, and only what was changed in it is asked for. So a renewal
// that came while it was open is not undone.
import type { Profile } from '../../../desk/profile.js';
import { formatDay, parseDate } from '../../../format/terms/dates.js';
import { fail } from '../../../format/errors.js';
import type { Changes } from '../../../issuer/lifecycle/renew.js';
import { DATE_TERMS } from '../../../issuer/terms/check.js';
import type { Form, Page } from '../frame.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { checkbox, field, hidden } from '../parts.js';
import { taskPage } from './layout.js';
import type { Screen } from './layout.js';
import { TERM_LABELS } from './words.js';

const INPUTS = {
  licensee: {},
  email: { type: 'email' },
  product: {},
  edition: {},
  minVersion: {},
  maxVersion: {},
  start: { type: 'date' },
  expiry: { type: 'date' },
  graceDays: { type: 'number', hint: 'Days that it runs on after it expires.' },
  updatesUntil: { type: 'date', hint: 'Versions released later do not run.' },
  seats: { type: 'number', hint: 'Empty means any number of computers.' },
  machine: { hint: 'A fingerprint, for a license without seats.' },
  checkInDays: { type: 'number', hint: 'Days that a computer may stay offline.' },
  floatingMinutes: { type: 'number', hint: 'Minutes until an unused seat is free again.' },
};

const LISTS = { feature: 'Value', field: 'Value', user: 'New password' };

type Term = keyof typeof INPUTS;
type List = keyof typeof LISTS;

const TERMS = Object.keys(INPUTS) as Term[];
const SPARE_ROWS = 2;
const WAS = 'was.';

/** A browser drops the line breaks from what a text field is given. */
function asShown(text: string): string {
  return text.replace(/[\r\n]/g, '');
}

function shownTerm(license: Profile, term: Term): string {
  const value = String(license[term] ?? '');
  const time = DATE_TERMS.includes(term) ? parseDate(value) : undefined;
  if (time === undefined) return value;
  return isNaN(time) ? '' : formatDay(time);
}

function formOf(license: Profile): Form {
  const items = (Object.keys(LISTS) as List[]).flatMap((list) =>
    Object.entries(license[`${list}s`]).flatMap(([name, value], row) => [
      [`${list}.${row}.name`, name],
      [`${list}.${row}.value`, list === 'user' ? '' : value],
    ]),
  );
  const terms = TERMS.map((term) => [term, shownTerm(license, term)]);
  const shown = [...terms, ['never', license.expiresAt ? '' : 'on'], ...items] as [string, string][];
  return Object.fromEntries(
    shown
      .filter(([, value]) => value !== '')
      .flatMap(([name, value]) => [name, WAS + name].map((key) => [key, asShown(value)])),
  );
}

/** Name to value. `prefix` is `WAS` for what the form showed. */
function itemsOf(form: Form, list: List, prefix: string = ''): Map<string, string> {
  const names = Object.keys(form).filter((key) => key.startsWith(`${prefix}${list}.`) && key.endsWith('.name'));
  return new Map(names.map((key) => [form[key] ?? '', form[key.replace(/name$/, 'value')] ?? '']));
}

function listChanges(form: Form, list: List): { set: [string, string][]; remove: string[] } {
  const [before, after] = [itemsOf(form, list, WAS), itemsOf(form, list)];
  return {
    set: [...after].filter(([name, value]) => before.get(name) !== value),
    remove: [...before.keys()].filter((name) => !after.has(name)).map((name) => `${list}:${name}`),
  };
}

/** A date that is typed counts for more than a tick that was there before. */
function expiryOf(form: Form): string {
  const isNever = form.never && !(form[`${WAS}never`] && form.expiry);
  if (isNever) return 'never';
  return form.expiry ?? fail('invalid-request', 'Choose an expiry date, or that it never expires.');
}

/** Undefined when nothing was changed. */
export function changesIn(given: Form): Changes | undefined {
  const form: Form = { ...given, expiry: expiryOf(given), [`${WAS}expiry`]: given[`${WAS}expiry`] ?? 'never' };
  const changed = TERMS.filter((term) => form[term] !== form[WAS + term]);
  const [features, fields, users] = [
    listChanges(form, 'feature'),
    listChanges(form, 'field'),
    listChanges(form, 'user'),
  ];
  const lists = [features, fields, users];
  if (changed.length === 0 && lists.every(({ set, remove }) => set.length + remove.length === 0)) return undefined;
  return {
    ...Object.fromEntries(changed.map((term) => [term, form[term]])),
    features: Object.fromEntries(features.set.map(([name, value]) => [name, value || true])),
    fields: Object.fromEntries(fields.set),
    users: users.set.map(([name, password]) => ({ name, password: password || undefined })),
    remove: [...changed.filter((term) => form[term] === undefined), ...lists.flatMap(({ remove }) => remove)],
  };
}

function group(title: string, ...content: Content[]): Html {
  return html`<fieldset>
    <legend>${title}</legend>
    <div class="fields">${content}</div>
  </fieldset>`;
}

function listGroup(form: Form, list: List, title: string, hint: string): Html {
  const kind = list === 'user' ? html`type="password" autocomplete="new-password"` : html`type="text"`;
  const pairs = [...itemsOf(form, list), ...Array.from({ length: SPARE_ROWS }, () => ['', ''])].map(
    ([name, value], row) =>
      html`<input
          name="${list}.${row}.name"
          value="${name}"
          placeholder="Name"
          aria-label="Name of ${list} ${row + 1}"
        />
        <input
          name="${list}.${row}.value"
          ${kind}
          value="${value}"
          placeholder="${LISTS[list]}"
          aria-label="${LISTS[list]} of ${list} ${row + 1}"
        />`,
  );
  return html`<details class="pairs" ${itemsOf(form, list).size > 0 && 'open'}>
    <summary>${title}</summary>
    <p class="hint">${hint} To remove one, empty its name.</p>
    <div>${pairs}</div>
  </details>`;
}

export function editPage(screen: Screen, license: Profile): Page {
  const form = screen.typed ?? formOf(license);
  const inputs = (...terms: Term[]): Html[] =>
    terms.map((name) => field({ name, label: TERM_LABELS[name], value: form[name], ...INPUTS[name] }));
  const shown = Object.entries(form).filter(([name]) => name.startsWith(WAS)) as [string, string][];
  return taskPage(
    screen,
    { title: 'Edit the license', license, route: 'edit', submit: 'Save changes' },
    hidden(Object.fromEntries(shown)),
    group('Customer', inputs('licensee', 'email')),
    group(
      'Dates',
      inputs('start', 'expiry'),
      checkbox('never', 'Never expires', form.never !== undefined),
      inputs('graceDays', 'updatesUntil'),
    ),
    group('Computers', inputs('seats', 'machine', 'checkInDays', 'floatingMinutes')),
    group('Product', inputs('product', 'edition', 'minVersion', 'maxVersion')),
    listGroup(form, 'feature', 'Features', 'One without a value is simply on.'),
    listGroup(form, 'field', 'Your own fields', 'They are signed with the license, so the customer can read them.'),
    listGroup(form, 'user', 'Users', 'A user keeps their password unless you type a new one.'),
  );
}
