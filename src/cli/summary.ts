import type { LedgerEntry } from '../issuer/ledger/types.js';
import { judge } from '../verifier/internal.js';

type Summary = LedgerEntry['license'] &
  Pick<LedgerEntry, 'keyId' | 'format' | 'machines' | 'revoked' | 'forgotten'> & {
    status: string;
    daysLeft: number | null;
    seatsTaken: number;
  };

/** The status as far as the ledger can tell: versions and machines are the app's to check. */
export function summaryOf({ license, keyId, format, machines, revoked, forgotten }: LedgerEntry): Omit<Summary, 'xml'> {
  const { number, expiry, expiresAt, start, graceDays } = license;
  const dates = { number, expiry, expiresAt, start, graceDays } as LedgerEntry['license'];
  const { status, daysLeft = null } = judge(dates, { now: Date.now() }, new Set(revoked ? [number] : []));
  const terms: Partial<typeof license> = { ...license };
  delete terms.xml;
  return {
    ...(terms as typeof license),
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
