import { once } from 'node:events';
import { activationKeyOf, ensureKey } from '../../issuer/ledger/activation-keys.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Store } from '../../issuer/ledger/store.js';
import { summaryOf } from '../../issuer/ledger/summary.js';
import type { Summary } from '../../issuer/ledger/summary.js';
import type { Ledger, LedgerEntry, ListFilter } from '../../issuer/ledger/types.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { JSON_OUTPUT } from '../flags/output.js';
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

/** Waits for a slow reader, so that a long list is never held in memory. */
async function stream(lines: AsyncIterable<string>): Promise<void> {
  for await (const line of lines) {
    printProduct(line);
    if (process.stdout.destroyed) return;
    if (process.stdout.writableNeedDrain && !(await once(process.stdout, 'drain').catch(() => false))) return;
  }
}

type Listed = Summary & { activationKey?: string | null };

/** A license of 0.2.0 or earlier may get its key only now. A forgotten one has none. */
async function keyOf(store: Store, { license, forgotten }: LedgerEntry): Promise<string | null> {
  if (forgotten) return null;
  const { number } = license;
  return (await store.read(() => activationKeyOf(number))) ?? store.write(() => ensureKey(number));
}

async function* listed(ledger: Ledger, filter: ListFilter, withKeys: boolean | undefined): AsyncGenerator<Listed> {
  for await (const entry of ledger.promises.list(filter))
    yield withKeys ? { ...summaryOf(entry), activationKey: await keyOf(storeOf(ledger), entry) } : summaryOf(entry);
}

async function* jsonLines(licenses: AsyncIterable<Listed>): AsyncGenerator<string> {
  for await (const license of licenses) yield `${jsonLine(license)}\n`;
}

async function* csvLines(licenses: AsyncIterable<Listed>, columns: (keyof Listed)[]): AsyncGenerator<string> {
  const { csvLine } = await import('../../issuer/messages/csv-line.js');
  yield csvLine(columns);
  for await (const license of licenses) yield csvLine(columns.map((name) => license[name]));
}

function printPage(entries: LedgerEntry[], limit: number): void {
  if (!entries.length) return say('No licenses match.');
  const summaries = entries.slice(0, limit).map((entry) => summaryOf(entry));
  const showsUpdates = summaries.some(({ updatesUntil }) => updatesUntil);
  const rows = summaries.map((summary) => [
    summary.number,
    summary.status,
    summary.expiry,
    String(summary.daysLeft ?? ''),
    summary.product ?? '',
    summary.forgotten ? '(forgotten)' : (summary.licensee ?? ''),
    summary.seats === undefined ? '' : `${summary.seatsTaken}/${summary.seats}`,
    summary.updatesUntil ?? '',
  ]);
  printTable([
    ['NUMBER', 'STATUS', 'EXPIRY', 'DAYS LEFT', 'PRODUCT', 'LICENSEE', 'SEATS', showsUpdates ? 'UPDATES UNTIL' : ''],
    ...rows,
  ]);
  if (entries.length > limit) say(`These are the first ${limit}. For more, pass --limit N, --json or --csv.`);
}

export default command({
  summary: 'List the licenses in the ledger',
  example: '--expiring 30 --csv',
  flags: {
    'Which licenses': {
      product: { help: 'Product name' },
      expiring: { help: 'Only licenses that expire within this many days' },
      updates: { kind: 'switch', help: 'With --expiring: licenses whose updates end, not those that expire' },
      search: {
        help: 'Only licenses with this text in the number, product, licensee, email, edition or a field, or with this activation key',
      },
      limit: { help: 'At most this many (default: 100 in a table, all in JSON and CSV)' },
    },
    Output: {
      ...JSON_OUTPUT,
      csv: { kind: 'switch', help: 'Print CSV' },
      keys: { kind: 'switch', help: "With --csv or --json: add each license's activation key" },
    },
    Ledger: LEDGER,
  },
  run(args) {
    if (args.json) refuseFlags(args, ['csv'], 'with --json');
    if (!args.json && !args.csv) refuseFlags(args, ['keys'], 'without --csv or --json');
    if (args.expiring === undefined) refuseFlags(args, ['updates'], 'without --expiring');
    const filter = {
      updates: args.updates,
      product: args.product,
      search: args.search,
      expiring: countFlag(args, 'expiring'),
      limit: countFlag(args, 'limit'),
    };
    return withLedger(args, async (ledger) => {
      if (args.json) return stream(jsonLines(listed(ledger, filter, args.keys)));
      const columns: (keyof Listed)[] = [...CSV_COLUMNS];
      if (args.updates) columns.push('updatesUntil');
      if (args.keys) columns.push('activationKey');
      if (args.csv) return stream(csvLines(listed(ledger, filter, args.keys), columns));
      const limit = filter.limit ?? TABLE_ROWS;
      const entries: LedgerEntry[] = [];
      for await (const entry of ledger.promises.list({ ...filter, limit: Math.min(limit + 1, 999_999_999) }))
        entries.push(entry);
      return printPage(entries, limit);
    });
  },
});
