// A backup is a ledger file, wherever the ledger is.
import { existsSync } from 'node:fs';
import { fail } from '../../format/errors.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { checkWritable, identityOf, linkedFile, moveFile } from '../files/disk.js';
import type { Warnings } from '../messages/warnings.js';
import { isDamage, refuseDamaged } from './file/advice.js';
import { checkWhole } from './file/check.js';
import { connect } from './file/connection.js';
import { companionsOf, withTemporary } from './file/copy.js';
import { isFileStore } from './file/store.js';
import { backupPath } from './location.js';
import { keepIfRicher } from './lost-records.js';
import { storeOf } from './store.js';
import type { Store } from './store.js';
import type { BackupReport, Ledger } from './types.js';

function isPartOf(ledger: string, out: string): boolean {
  const target = identityOf(out);
  return (target !== undefined && target === identityOf(ledger)) || companionsOf(ledger).includes(out);
}

function checkTarget(store: Store, out: string, force: boolean | undefined): void {
  checkWritable(out, force);
  if (isFileStore(store) && isPartOf(store.name, out)) {
    fail('exists', `${out} is the ledger itself. Choose another name.`);
  }
  const journal = companionsOf(out).find((companion) => existsSync(companion));
  if (journal) {
    fail(
      'exists',
      `${journal} would corrupt a backup beside it, and may belong to a ledger in use. Choose another name.`,
    );
  }
}

/** Writes a checked copy of the ledger, consistent while other processes write. */
export async function backUpLedger(
  ledger: Ledger,
  to: PathOrUrl,
  options: Warnings & { force?: boolean | undefined } = {},
): Promise<BackupReport> {
  const store = storeOf(ledger);
  const out = linkedFile(backupPath(to));
  checkTarget(store, out, options.force);
  return withTemporary(out, async (temporary) => {
    await store.copyTo(temporary);
    const copy = await connect(temporary);
    let report: BackupReport;
    try {
      report = checkWhole(copy);
    } catch (error) {
      if (isDamage(error)) refuseDamaged(store.name);
      throw error;
    } finally {
      copy.close();
    }
    await keepIfRicher(out, temporary, options);
    moveFile(temporary, out);
    return report;
  });
}
