// A license in words, as both the customer and support see it.
import { parseIsoDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { endOfGrace } from '../../format/terms/period.js';
import type { SeatRow } from '../../issuer/ledger/seats.js';
import type { Summary } from '../../issuer/ledger/summary.js';
import { ago, counted, day } from '../../issuer/messages/readable.js';
import type { Status } from '../../verifier/index.js';
import { Html, html } from './html.js';
import type { Content } from './html.js';
import { badge, rows } from './parts.js';
import type { Fact, Tone } from './parts.js';

const STATUSES: Partial<Record<Status, [Tone, string]>> = {
  valid: ['good', 'Active'],
  grace: ['caution', 'Grace period'],
  'not-yet-valid': ['info', 'Not started'],
  expired: ['neutral', 'Expired'],
  revoked: ['bad', 'Revoked'],
};

export function statusBadge(status: Status): Html {
  return badge(...(STATUSES[status] ?? ['bad', status]));
}

export function expiryDay({ expiresAt }: Pick<License, 'expiresAt'>): string {
  return expiresAt ? day(expiresAt) : 'Never';
}

/** A date term in words. One that another tool wrote may not be a date to us, and then stays as it is. */
export function termDay(term: string): string {
  const time = parseIsoDate(term);
  return isNaN(time) ? term : day(time);
}

/** One sentence. */
export function standing(summary: Summary): string {
  const { status, daysLeft, start = '' } = summary;
  if (status === 'revoked') return 'It was revoked, and no longer runs.';
  if (status === 'not-yet-valid') return `It starts on ${termDay(start)}.`;
  if (daysLeft === null) return 'It never expires.';
  if (status === 'valid')
    return `It is valid until ${expiryDay(summary)}${daysLeft > 0 ? `, ${counted(daysLeft, 'more day')}` : ''}.`;
  const grace = status === 'grace' ? `, and still runs until ${day(endOfGrace(summary))}` : '';
  return `It expired on ${expiryDay(summary)}${grace}.`;
}

export function versionRange({ minVersion, maxVersion }: Summary): string | undefined {
  if (minVersion && maxVersion) return `${minVersion} to ${maxVersion}`;
  return minVersion ? `${minVersion} and later` : maxVersion && `Up to ${maxVersion}`;
}

/** The terms that mean something to a customer. The vendor's own fields, such as a shop's order, are not among them. */
export function termFacts(summary: Summary): Fact[] {
  const hasExpired = summary.status === 'expired' || summary.status === 'grace';
  const { status, start, graceDays, updatesUntil, seats, checkInDays, floatingMinutes } = summary;
  const features = Object.entries(summary.features).map(([name, value]) => (value ? `${name}: ${value}` : name));
  return [
    ['Licensed to', summary.licensee],
    ['Email', summary.email],
    ['Product', [summary.product, summary.edition].filter(Boolean).join(' ')],
    ['Number', summary.number],
    ['Starts', start && termDay(start)],
    [
      hasExpired ? 'Expired' : 'Valid until',
      status !== 'revoked' && (summary.expiresAt ? expiryDay(summary) : 'No end date'),
    ],
    ['Grace period', graceDays ? counted(graceDays, 'day') : undefined],
    ['Updates until', updatesUntil && termDay(updatesUntil)],
    ['Versions', versionRange(summary)],
    [
      'Computers',
      seats !== undefined && `Up to ${seats.toLocaleString('en-US')}${floatingMinutes ? ' at a time' : ''}`,
    ],
    ['Works offline', checkInDays ? `For up to ${counted(checkInDays, 'day')}` : undefined],
    ['Only for', summary.machine && html`The computer <code>${summary.machine}</code>`],
    ['Features', features.join(', ')],
    ['Users', Object.keys(summary.users).join(', ')],
  ];
}

export function seatName({ name }: SeatRow): string {
  return name || 'Unnamed computer';
}

/** The computers that hold seats, each with what `actionsFor` gives. */
export function seatRows(seats: SeatRow[], now: number, actionsFor: (seat: SeatRow) => Content): Html {
  return rows(
    seats.map((seat) => {
      const { machine, since, lastSeen } = seat;
      const times = [since && `Activated ${day(since)}`, lastSeen && `Last seen ${ago(lastSeen, now)}`];
      return {
        title: html`<bdi>${seatName(seat)}</bdi>`,
        lines: [times.filter(Boolean).join(' · '), html`<code>${machine}</code>`],
        actions: actionsFor(seat),
      };
    }),
  );
}
