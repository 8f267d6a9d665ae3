import type { License } from '../../format/terms/license.js';
import type { Status } from '../../verifier/index.js';
import { judge } from '../../verifier/internal.js';
import type { LedgerEntry } from './types.js';

export interface Summary extends Omit<License, 'xml'>, Omit<LedgerEntry, 'text' | 'license'> {
  status: Status;
  daysLeft: number | null;
  seatsTaken: number;
}

/** The status as far as the ledger can tell: versions and machines are the app's to check. */
export function summaryOf(entry: LedgerEntry, now: number = Date.now()): Summary {
  const { license, keyId, format, machines, revoked, forgotten, checkInDays, floatingMinutes } = entry;
  const { number, expiry, expiresAt, start, graceDays } = license;
  const dates = { number, expiry, expiresAt, start, graceDays } as License;
  const { status, daysLeft = null } = judge(dates, { now }, new Set(revoked ? [number] : []));
  const terms: Omit<License, 'xml'> & { xml?: string } = { ...license };
  delete terms.xml;
  return {
    ...terms,
    checkInDays,
    floatingMinutes,
    status,
    daysLeft,
    seatsTaken: machines.length,
    machines,
    revoked,
    forgotten,
    keyId,
    format,
  };
}
