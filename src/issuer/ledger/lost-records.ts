// What would be lost if one copy of a ledger took the place of another.
import { existsSync } from 'node:fs';
import { errorCode } from '../../format/errors.js';
import { isDatabase, moveFile, readStart, unusedName } from '../files/disk.js';
import { listed } from '../messages/listed.js';
import type { Warnings } from '../messages/warnings.js';
import { connect, sqlText } from './file/connection.js';
import type { Database } from './file/connection.js';

export interface Replaced {
  /** Where the ledger that was replaced is kept; null when there was none. */
  kept: string | null;
  /** The numbers that changed after the backup was taken. Empty when the replaced ledger could not be read. */
  changedSince: string[];
}

const LOST_EVENTS =
  'SELECT number FROM (SELECT number, kind, at FROM ledger.events EXCEPT SELECT number, kind, at FROM backup.events)';

const NOT_FORGOTTEN = "EXCEPT SELECT number FROM backup.events WHERE kind = 'forget'";

/** A license's first activation key leaves no event. One that was replaced since is no loss. */
const LOST_KEYS = `SELECT number FROM (
  SELECT number FROM (SELECT number, activation_key FROM ledger.licenses WHERE activation_key IS NOT NULL
    EXCEPT SELECT number, activation_key FROM backup.licenses)
  EXCEPT SELECT number FROM (SELECT id, number FROM backup.events WHERE kind = 'new-key'
    EXCEPT SELECT id, number FROM ledger.events WHERE kind = 'new-key')
  ${NOT_FORGOTTEN})`;

const LOST_NOTES = `SELECT number FROM (
  SELECT number FROM (SELECT number, at FROM ledger.notes EXCEPT SELECT number, at FROM backup.notes) ${NOT_FORGOTTEN})`;

/** A payment may have no license yet. */
const LOST_SHOP_EVENTS = `SELECT DISTINCT shop || ' ' || coalesce(purchase, 'event') AS name FROM ledger.shop_events
  WHERE digest NOT IN (SELECT digest FROM backup.shop_events) ORDER BY name`;

const MOST_NAMED = 10;

function hasColumn(database: Database, table: string, column: string): boolean {
  return database.first("SELECT 1 FROM pragma_table_info(?, 'ledger') WHERE name = ?", table, column) !== undefined;
}

/** The numbers with records in `ledger`, of any schema, that the attached `backup` lacks. */
export function missingFromBackup(database: Database): string[] {
  const lost = [
    LOST_EVENTS,
    ...(hasColumn(database, 'licenses', 'activation_key') ? [LOST_KEYS] : []),
    ...(hasColumn(database, 'notes', 'at') ? [LOST_NOTES] : []),
  ].join(' UNION ');
  const rows = database.all<{ number: string }>(`SELECT DISTINCT number FROM (${lost}) ORDER BY number`);
  return rows.map(({ number }) => number);
}

function numbersAndPurchasesMissing(database: Database): string[] {
  const purchases = hasColumn(database, 'shop_events', 'digest')
    ? database.all<{ name: string }>(LOST_SHOP_EVENTS)
    : [];
  return [...missingFromBackup(database), ...purchases.map(({ name }) => name)];
}

/** What has records in the file `earlier` that the file `later` lacks. Undefined when `earlier` cannot be read as a ledger. */
export async function droppedBy(
  later: string,
  earlier: string,
  findMissing: (database: Database) => string[] = numbersAndPurchasesMissing,
): Promise<string[] | undefined> {
  let database: Database | undefined;
  try {
    database = await connect(earlier);
    database.exec(`ATTACH ${sqlText(later)} AS backup`);
    try {
      return findMissing(database);
    } finally {
      database.exec('DETACH backup');
    }
  } catch (error) {
    if (errorCode(error) === 'ledger-failed') return undefined;
    throw error;
  } finally {
    database?.close();
  }
}

/** After a ledger was lost, the backup that is being replaced may be the only record of it. */
export async function keepIfRicher(out: string, replacement: string, { onWarning }: Warnings): Promise<void> {
  if (!existsSync(out) || !isDatabase(readStart(out, 16))) return;
  const dropped = await droppedBy(replacement, out);
  if (dropped?.length === 0) return;
  const kept = unusedName(out, 'replaced');
  moveFile(out, kept);
  if (!dropped) return onWarning?.(`${out} was a damaged backup or another database. It is kept as ${kept}.`);
  onWarning?.(
    `The earlier backup has records that the ledger lacks, of: ${listed(dropped, MOST_NAMED)}. It is kept as ${kept}. If the ledger was lost, use \`licsign restore\` with that file.`,
  );
}
