// The issuer's names and messages, in words for someone who has a browser and no terminal.
import { counted, day, moment } from '../../../issuer/messages/readable.js';
import type { TermChange } from '../../../issuer/terms/term-changes.js';
import { parseDate } from '../../../format/terms/dates.js';
import { DATE_TERMS } from '../../../issuer/terms/check.js';
import { Html, html } from '../html.js';

export const TERM_LABELS = {
  licensee: 'Name',
  email: 'Email',
  product: 'Product',
  edition: 'Edition',
  plan: 'Plan',
  start: 'Start date',
  expiry: 'Expiry date',
  graceDays: 'Grace period',
  updatesUntil: 'Updates until',
  minVersion: 'Lowest version',
  maxVersion: 'Highest version',
  seats: 'Seats',
  checkInDays: 'Check-in period',
  floatingMinutes: 'Floating lease',
  leaseDays: 'Days offline',
  machine: 'Only for computer',
};

const LABELS: Partial<Record<string, string>> = TERM_LABELS;
const UNITS: Partial<Record<string, string>> = { graceDays: 'day', checkInDays: 'day', floatingMinutes: 'minute' };

function labelOf(term: string): string {
  const [, kind, name] = /^(feature|field|user):(.*)$/s.exec(term) ?? [];
  return kind ? `${kind.replace(/^./, (first) => first.toUpperCase())} “${name}”` : (LABELS[term] ?? term);
}

function valueOf(term: string, value: string | undefined): string {
  if (value === undefined) return term === 'seats' ? 'no limit' : 'none';
  if (value === '') return 'included';
  const unit = UNITS[term];
  if (unit) return counted(Number(value), unit);
  const time = DATE_TERMS.includes(term) ? parseDate(value) : NaN;
  if (isNaN(time)) return value;
  return value.includes('T') ? moment(time) : day(time);
}

export function changeList(changes: TermChange[]): Html {
  const items = changes.map(
    ({ term, from, to }) =>
      html`<li>
        <bdi>${labelOf(term)}</bdi>: <bdi class="quiet">${valueOf(term, from)}</bdi>
        <span role="img" aria-label="to">→</span> <b><bdi>${valueOf(term, to)}</bdi></b>
      </li>`,
  );
  return html`<ul class="changes">
    ${items}
  </ul>`;
}

/** What to do here, where the issuer names a command. The first that fits counts. */
const WAYS_OUT: [command: RegExp, words: string][] = [
  [/deactivate/i, 'Remove a computer first, or add seats.'],
  [/licsign revoke --undo/, 'Restore it first.'],
  [/licsign list/, 'Search for it by name, email or key.'],
  [/licsign renew --email/, 'Edit the license to give it one.'],
  [/licsign renew/, 'Edit that license on its page.'],
  [/--updates-until/, 'Edit its dates instead.'],
  [/--days N/, 'Choose an expiry date, or that it never expires.'],
  [/--expiry never/, 'For a license without an end, choose that it never expires.'],
  [/--seats/, 'Give it seats, or leave that field empty.'],
  [/--date-order/, 'Write it as 2030-12-31.'],
];

const COMMAND = /(^|\s)--[a-z]|`licsign |^Deactivate /;
const QUOTED = /("[^"]*")/;
const SENTENCE = /(?:"[^"]*"|[^.]|\.(?!\s))+\.?\s*/g;

/** Changes only the issuer's own words. What it quotes is the user's text. */
function outsideQuotes(text: string, change: (own: string) => string): string {
  return text
    .split(QUOTED)
    .map((part, index) => (index % 2 === 0 ? change(part) : part))
    .join('');
}

function withoutCommand(sentence: string): string {
  const own = sentence.replace(new RegExp(QUOTED, 'g'), '');
  return COMMAND.test(own) ? (WAYS_OUT.find(([command]) => command.test(own))?.[1] ?? '') : sentence.trim();
}

/** An issuer's message without its commands and flags, and with the terms named as the forms name them. */
export function inPageWords(message: string): string {
  const sentences = (message.match(SENTENCE) ?? []).map(withoutCommand).filter(Boolean);
  const relabelled = outsideQuotes(sentences.join(' '), (own) =>
    own.replace(/\b[a-z]+[A-Z][a-z]+\b/g, (term) => (LABELS[term] ? `“${LABELS[term]}”` : term)),
  );
  return relabelled.replace(/^[a-z]/, (first) => first.toUpperCase()) || 'That cannot be done with these values.';
}
