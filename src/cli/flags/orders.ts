import type { JobOptions } from '../../issuer/bulk/job.js';
import type { RenewedRow } from '../../issuer/bulk/renewal-row.js';
import type { SkipReport } from '../../issuer/bulk/skipped.js';
import type { Values } from '../command.js';
import { counted, say } from '../terminal.js';
import { required } from '../usage.js';
import { formOptions, signingOptions } from './signing.js';
import type { SigningValues } from './signing.js';
import { MAP, mapOf, TERM_FLAGS, termsOf } from './terms.js';

export const ORDER_FLAGS = {
  from: { help: 'CSV, TSV, JSON Lines, XML or .xlsx file with a license a row' },
  ...MAP,
  where: { kind: 'list', help: 'Take only rows with HEADING=VALUE or HEADING!=VALUE; repeat for more' },
  allRows: { kind: 'switch', help: 'Take unpaid and refunded rows too' },
  zeroIsUnlimited: { kind: 'switch', help: 'Read an expiry of 0 as never, and 0 seats as no limit' },
  sheet: { help: "A workbook's sheet, by name or place" },
  dryRun: { kind: 'switch', help: 'Check everything, sign nothing' },
} as const;

/** The flags that mean nothing without `--from`. */
export const ONLY_WITH_FROM = ['map', 'where', 'allRows', 'zeroIsUnlimited', 'sheet', 'dryRun'] as const;

type JobValues = Values<typeof ORDER_FLAGS & typeof TERM_FLAGS> &
  SigningValues & { days?: string; out?: string; force?: boolean };

export async function jobOptions(args: JobValues): Promise<JobOptions> {
  const { where, allRows, zeroIsUnlimited, sheet, dryRun, force, encoding } = args;
  const out = dryRun ? args.out : required(args, 'out');
  const job = { from: required(args, 'from'), out, where, allRows, sheet, dryRun, force, encoding, map: mapOf(args) };
  return {
    ...job,
    zeroIsUnlimited,
    defaults: await termsOf(args),
    ...(dryRun ? formOptions(args) : await signingOptions(args)),
  };
}

export function sayRenewals(renewals: RenewedRow[]): void {
  for (const { number, previousExpiry, expiry } of renewals)
    say(`License ${number}: ${expiryChange(previousExpiry, expiry)}.`);
}

export function expiryChange(previous: string, expiry: string): string {
  return previous === expiry ? `expiry ${expiry}, as before` : `expiry ${expiry}, was ${previous}`;
}

/** The end of a job's last line. */
export function skippedClause({ skipped, toRevoke }: SkipReport): string {
  const rows = skipped.length ? `; skipped ${counted(skipped.length, 'row')}` : '';
  const licenses = new Set(toRevoke.map(({ number }) => number)).size;
  return licenses ? `${rows}; ${counted(licenses, 'unpaid license')} in force, named above` : rows;
}
