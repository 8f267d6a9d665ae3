import { once } from 'node:events';
import type { LedgerEntry } from '../../issuer/ledger/types.js';
import { judge } from '../../verifier/internal.js';
import type { Arguments } from '../flags.js';
import { withLedger } from '../ledger-flags.js';
import { jsonLine, printProduct, printTable, say } from '../terminal.js';
import { countFlag, refuseFlags } from '../usage.js';

const TABLE_ROWS = 100;
const CSV_COLUMNS = [
  'number',
  'status',
  'expiry',
  'daysLeft',
  'product',
  'licensee',
  'email',
  'edition',
  'issued',
  'seats',
  'seatsTaken',
  'keyId',
] as const;

type Summary = LedgerEntry['license'] &
  Pick<LedgerEntry, 'keyId' | 'format' | 'machines' | 'revoked'> & {
    status: string;
    daysLeft: number | null;
    seatsTaken: number;
  };

/** The status as far as the ledger can tell: versions and machines are the app's to check. */
export function summaryOf({ license, keyId, format, machines, revoked }: LedgerEntry): Omit<Summary, 'xml'> {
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
    keyId,
    format,
  };
}

/** Waits for a slow reader, so that a long list is never held in memory. */
async function stream(lines: Iterable<string>): Promise<void> {
  for (const line of lines) {
    printProduct(line);
    if (process.stdout.destroyed) return;
    if (process.stdout.writableNeedDrain && !(await once(process.stdout, 'drain').catch(() => false))) return;
  }
}

function* jsonLines(entries: Iterable<LedgerEntry>): Generator<string> {
  for (const entry of entries) yield `${jsonLine(summaryOf(entry))}\n`;
}

async function csvLines(entries: Iterable<LedgerEntry>): Promise<Iterable<string>> {
  const { stringify } = await import('csv-stringify/sync');
  return (function* () {
    yield stringify([[...CSV_COLUMNS]]);
    for (const entry of entries) {
      const summary = summaryOf(entry);
      // Excel splits at semicolons in many countries, and could find a formula after one.
      const cells = CSV_COLUMNS.map((name) => summary[name]).map((cell) =>
        typeof cell === 'string' ? cell.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'") : cell,
      );
      yield stringify([cells]);
    }
  })();
}

function printPage(entries: LedgerEntry[], limit: number): void {
  if (!entries.length) return say('No licenses match.');
  const rows = entries
    .slice(0, limit)
    .map(summaryOf)
    .map(({ number, status, expiry, daysLeft, product = '', licensee = '', seats, seatsTaken }) => [
      number,
      status,
      expiry,
      String(daysLeft ?? ''),
      product,
      licensee,
      seats === undefined ? '' : `${seatsTaken}/${seats}`,
    ]);
  printTable([['NUMBER', 'STATUS', 'EXPIRY', 'DAYS LEFT', 'PRODUCT', 'LICENSEE', 'SEATS'], ...rows]);
  if (entries.length > limit) say(`These are the first ${limit}. For more, pass --limit N, --json or --csv.`);
}

export function list(args: Arguments): Promise<number | void> {
  if (args.json) refuseFlags(args, ['csv'], 'with --json');
  const filter = {
    product: args.product,
    search: args.search,
    expiring: countFlag(args, 'expiring'),
    limit: countFlag(args, 'limit'),
  };
  return withLedger(args, async (ledger) => {
    if (args.json) return stream(jsonLines(ledger.list(filter)));
    if (args.csv) return stream(await csvLines(ledger.list(filter)));
    const limit = filter.limit ?? TABLE_ROWS;
    return printPage([...ledger.list({ ...filter, limit: Math.min(limit + 1, 999_999_999) })], limit);
  });
}
