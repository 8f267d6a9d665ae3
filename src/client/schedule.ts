// When each stored license is next refreshed.
import { DAY } from '../format/terms/dates.js';
import { endOf, issuedAt } from '../format/terms/period.js';
import { storedAt } from '../verifier/internal.js';
import type { Installed } from '../verifier/internal.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

/** The refusals that newer terms, a new lease or an undone revocation could mend. */
const MENDABLE: readonly string[] = [
  'expired',
  'check-in-needed',
  'revoked',
  'deactivated',
  'not-activated',
  'clock-rollback',
  'not-yet-valid',
  'updates-ended',
  'wrong-version',
];

export function isMendable({ status }: { status: string }): boolean {
  return MENDABLE.includes(status);
}

export class Schedule {
  /** Up to a tenth early, so that machines which were activated together do not all ask together. */
  private readonly jitter = 1 - Math.random() / 10;
  /** By number. Kept in memory, since a failed request changes nothing on disk. */
  private readonly tries = new Map<string, { at: number; failures: number }>();

  noteTry(number: string, answered: boolean): void {
    const failures = answered ? 0 : (this.tries.get(number)?.failures ?? 0) + 1;
    this.tries.set(number, { at: Date.now(), failures });
  }

  /** After a third of a lease, or else daily. One that is in grace or refused is asked about at each start. */
  private firstDue(installed: Installed): number {
    const { license, result } = installed;
    if (result.status !== 'valid') return 0;
    const from = license.licenseExpiry ? issuedAt(license) : storedAt(installed);
    // It was stored by a clock that was ahead.
    if (from > Date.now() + DAY) return 0;
    return from + (license.licenseExpiry ? (endOf(license) - from) / 3 : DAY) * this.jitter;
  }

  dueAt(installed: Installed): number {
    const last = this.tries.get(installed.license.number);
    if (!last || last.at > Date.now()) return this.firstDue(installed);
    const { license, result } = installed;
    const afterAnswer = license.licenseExpiry && result.status === 'valid' ? MINUTE / 4 : DAY;
    const pause = last.failures === 0 ? afterAnswer : Math.min((MINUTE / 4) * 2 ** last.failures, 6 * HOUR);
    return Math.max(this.firstDue(installed), last.at + pause * this.jitter);
  }

  /** Timers stand still while the machine sleeps, so none is set for long. */
  delayFor(licenses: Installed[]): number {
    return Math.max(1000, Math.min(HOUR, ...licenses.map((installed) => this.dueAt(installed) - Date.now())));
  }
}
