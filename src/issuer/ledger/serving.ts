// The ledger as a long-running service has it open.
import type { Warnings } from '../messages/warnings.js';
import { openDatabase } from './database.js';
import { FileStore } from './file-store.js';
import { inGroups } from './group-commit.js';
import { MIGRATIONS } from './schema.js';
import type { Store } from './store.js';

/** Apps wait 5 seconds, and so does Paddle. */
const LOCK_WAIT = 4000;

export async function openForService(
  path: string,
  create: boolean,
  { now, onWarning }: { now?: () => number } & Warnings,
): Promise<Store> {
  const database = await openDatabase(path, create, MIGRATIONS, { onWarning });
  const store = new FileStore(database, LOCK_WAIT, now);
  store.write = inGroups(store);
  // A forgotten customer's later events are erased as they come, and must leave no bytes behind.
  await store.patiently(() => database.exec('PRAGMA ledger.secure_delete = ON'));
  return store;
}
