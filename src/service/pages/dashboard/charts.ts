// Charts as lists of links, so that they read aloud. The bars are SVG, since the policy allows no style attribute.
import type { Tally } from '../../../desk/overview.js';
import { counted } from '../../../issuer/messages/readable.js';
import { Html, html } from '../html.js';
import { card, empty, unseen } from '../parts.js';

export interface Chart {
  title: string;
  lead: string;
  tallies: Tally[];
  /** The list that a bar counts. */
  urlFor(label: string): string;
  whenEmpty: string;
}

/** From `2030-12`. */
export function monthName(
  label: string,
  parts: Intl.DateTimeFormatOptions = { month: 'long', year: 'numeric' },
): string {
  return new Date(label).toLocaleDateString('en-US', { ...parts, timeZone: 'UTC' });
}

function percentOf(count: number, tallies: Tally[]): number {
  return count === 0 ? 0 : Math.max(2, Math.round((count / Math.max(...tallies.map((tally) => tally.count))) * 100));
}

function chart({ title, lead, tallies, whenEmpty }: Chart, kind: string, bars: Html[]): Html {
  const list = html`<ol class="${kind}">
    ${bars}
  </ol>`;
  return card({ title, lead }, tallies.every(({ count }) => count === 0) ? empty(whenEmpty) : list);
}

export function monthChart(given: Chart): Html {
  const columns = given.tallies.map(({ label, count }) => {
    const height = percentOf(count, given.tallies) * 0.84;
    const figure = count.toLocaleString('en-US', { notation: 'compact', maximumFractionDigits: 0 });
    return html`<li>
      <a href="${given.urlFor(label)}">
        <svg aria-hidden="true">
          <text x="50%" y="${100 - height}%" dy="-6">${count > 0 && figure}</text>
          <rect x="15%" width="70%" y="${100 - height}%" height="100%" rx="3" />
        </svg>
        <span aria-hidden="true">${monthName(label, { month: 'short' })}</span>
        ${unseen(`${monthName(label)}: ${counted(count, 'license')}`)}
      </a>
    </li>`;
  });
  return chart(given, 'columns', columns);
}

export function barChart(given: Chart, unnamed: string): Html {
  const bars = given.tallies.map(
    ({ label, count }) =>
      html`<li>
        <a href="${given.urlFor(label)}">
          <bdi>${label || unnamed}</bdi>
          <svg aria-hidden="true"><rect width="${percentOf(count, given.tallies)}%" height="100%" rx="3" /></svg>
          <b>${count.toLocaleString('en-US')}</b>
        </a>
      </li>`,
  );
  return chart(given, 'bars', bars);
}
