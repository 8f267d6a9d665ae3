// From a location to a store. PostgreSQL's code, and its driver, are loaded only for a URL.
import { existsSync } from 'node:fs';
import { errorCode } from '../../format/errors.js';
import { openDatabase } from './file/database.js';
import { FileStore } from './file/store.js';
import { inGroups } from './file/group-commit.js';
import { isOnPostgres } from './location.js';
import { MIGRATIONS } from './file/schema.js';
import type { Store, StoreOptions } from './store.js';
import { DEFAULT_TIMEOUT, patiently } from './waiting.js';

/** Apps wait 5 seconds, and so does Paddle. */
const SERVICE_TIMEOUT = 4000;

async function openFile(path: string, options: StoreOptions, timeout: number): Promise<FileStore> {
  const isNew = !existsSync(path);
  const database = await openDatabase(path, options.create, MIGRATIONS, options);
  if (isNew) options.onCreated?.();
  return new FileStore(database, timeout, options.now);
}

/** `location` is as `ledgerLocation` gives it. */
export async function openStore(location: string, options: StoreOptions): Promise<Store> {
  if (!isOnPostgres(location)) return openFile(location, options, options.timeout);
  const { openPostgres } = await import('./postgres/open.js');
  return openPostgres(location, options);
}

/** The ledger as a long-running service has it open. */
export async function openForService(location: string, options: Omit<StoreOptions, 'timeout'>): Promise<Store> {
  // To start, it waits longer than for a request: another host may be migrating.
  if (isOnPostgres(location))
    return patiently(() => openStore(location, { ...options, timeout: SERVICE_TIMEOUT }), DEFAULT_TIMEOUT);
  const store = await openFile(location, { ...options, timeout: DEFAULT_TIMEOUT }, SERVICE_TIMEOUT);
  store.write = inGroups(store);
  // A forgotten customer's later events are erased as they come, and must leave no bytes behind.
  await store.patiently(() => store.database.exec('PRAGMA ledger.secure_delete = ON'));
  return store;
}

/** Makes none. A file counts even if it is empty or damaged, which opening it then tells. */
export async function ledgerExists(location: string): Promise<boolean> {
  if (!isOnPostgres(location)) return existsSync(location);
  try {
    await (await openStore(location, { create: false, timeout: DEFAULT_TIMEOUT })).close();
    return true;
  } catch (error) {
    if (errorCode(error) === 'no-ledger') return false;
    throw error;
  }
}
