// The parts that the customer's page and the dashboard share.
import { formatDay } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import type { SeatRow } from '../../issuer/ledger/seats.js';
import type { Summary } from '../../issuer/ledger/summary.js';
import { termRows } from '../../page/term-rows.js';
import { timelineSteps } from '../../page/timeline-steps.js';
import type { Status } from '../../verifier/index.js';
import { Html, html } from './html.js';
import type { Content } from './html.js';

const STATUSES: Partial<Record<Status, { words: string; tone: string }>> = {
  valid: { words: 'Active', tone: 'good' },
  grace: { words: 'In grace', tone: 'caution' },
  'not-yet-valid': { words: 'Not started', tone: 'caution' },
  expired: { words: 'Expired', tone: 'bad' },
  revoked: { words: 'Revoked', tone: 'bad' },
};

export function statusBadge(status: Status): Html {
  const { words, tone } = STATUSES[status] ?? { words: status, tone: 'bad' };
  return html`<span class="badge ${tone}">${words}</span>`;
}

export function expiryDay({ expiresAt }: Pick<License, 'expiresAt'>): string {
  return expiresAt ? formatDay(expiresAt.getTime()) : 'never';
}

/** To the minute, in UTC. */
export function moment(time: number | string): string {
  return new Date(time).toISOString().slice(0, 16).replace('T', ' ');
}

function standingWords(summary: Summary): string {
  const { status, daysLeft, start } = summary;
  if (status === 'revoked') return 'This license was revoked, and no longer runs.';
  if (status === 'not-yet-valid') return `It starts on ${start} (UTC).`;
  if (daysLeft === null) return 'It never expires.';
  if (status === 'valid')
    return `It is valid until ${expiryDay(summary)} (UTC), ${daysLeft} more ${daysLeft === 1 ? 'day' : 'days'}.`;
  return `It expired on ${expiryDay(summary)} (UTC)${status === 'grace' ? ', and runs for a few more days' : ''}.`;
}

export function standing(summary: Summary): Html {
  const { words, tone } = STATUSES[summary.status] ?? { words: summary.status, tone: 'bad' };
  return html`<div class="verdict ${tone}">
    <h2>${words}</h2>
    <p>${standingWords(summary)}</p>
  </div>`;
}

export function alert(tone: 'good' | 'caution' | 'bad', message: string | undefined): Content {
  return (
    message !== undefined &&
    html`<p class="verdict ${tone}" role="${tone === 'bad' ? 'alert' : 'status'}">${message}</p>`
  );
}

export function section(title: string, ...content: Content[]): Html {
  return html`<section>
    <h2>${title}</h2>
    ${content}
  </section>`;
}

export function termsAndTimeline(license: License, summary: Summary, now: number): Html {
  const { checkInDays, floatingMinutes, daysLeft, revoked } = summary;
  const rows = termRows(license, revoked ? null : daysLeft);
  if (checkInDays) rows.push({ label: 'Check-in', value: `at least every ${checkInDays} days` });
  if (floatingMinutes) rows.push({ label: 'Floating', value: `a seat is free again after ${floatingMinutes} minutes` });
  const steps = timelineSteps(license, now, 'Today').map(
    ({ label, day, className }) => html`<li class="${className}"><b>${label}</b><span>${day}</span></li>`,
  );
  return section(
    'Terms',
    !revoked &&
      html`<ol class="timeline" aria-label="Timeline in UTC">
        ${steps}
      </ol>`,
    html`<dl>
      ${rows.map(
        ({ label, value }) =>
          html`<dt>${label}</dt>
            <dd><bdi>${value}</bdi></dd>`,
      )}
    </dl>`,
  );
}

export function hidden(values: Record<string, string | number>): Html[] {
  return Object.entries(values).map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`);
}

/** A form that is only a button. `about` tells it from its likes, for those who hear the page. */
export function action(url: string, values: Record<string, string | number>, label: string, about?: string): Html {
  return html`<form method="post" action="${url}">
    ${hidden(values)}<button class="plain">${label}${about && html`<span class="unseen"> ${about}</span>`}</button>
  </form>`;
}

export interface Field {
  name: string;
  label: string;
  type?: string;
  required?: boolean;
  value?: string | undefined;
}

export function field({ name, label, type = 'text', required, value }: Field): Html {
  return html`<label
    >${label}<input name="${name}" type="${type}" value="${value}" spellcheck="false" ${required && 'required'}
  /></label>`;
}

export function machineList(seats: SeatRow[], { seats: most }: Summary, freeUrl: string, csrf: string): Content {
  if (most === undefined) return undefined;
  const items = seats.map(({ machine, name, since, leaseUntil }) => {
    const facts = [since && `Activated ${moment(since)}`, leaseUntil && `Lease ends ${moment(leaseUntil)}`].filter(
      Boolean,
    );
    return html`<li>
      <div>
        <b><bdi>${name || 'Unnamed machine'}</bdi></b>
        <code>${machine}</code>
        <span class="quiet">${facts.join(' · ')}</span>
      </div>
      ${action(freeUrl, { csrf, machine }, 'Free', `the seat of ${name || machine}`)}
    </li>`;
  });
  return section(
    `Machines: ${seats.length} of ${most}`,
    items.length > 0
      ? html`<ul class="rows">
          ${items}
        </ul>`
      : html`<p class="quiet">No machine holds a seat.</p>`,
  );
}
