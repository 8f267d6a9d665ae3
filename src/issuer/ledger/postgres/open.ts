// From a URL to a ledger with today's schema.
import { fail } from '../../../format/errors.js';
import type { StoreOptions } from '../store.js';
import { patiently } from '../waiting.js';
import { migrate, schemaVersion } from './migrate.js';
import { MIGRATIONS } from './schema.js';
import { serverAt } from './server.js';
import { PostgresStore } from './store.js';

async function prepare(store: PostgresStore, options: StoreOptions, migrations: readonly string[]): Promise<void> {
  const { server, name } = store;
  const latest = migrations.length;
  const version = await store.session((session) => schemaVersion(session, name, latest));
  if (version === latest) return;
  if (version === 0 && !options.create) {
    fail(
      'no-ledger',
      `There is no ledger in ${name}. Issue a license first, or use \`licsign restore\` with a backup.`,
    );
  }
  const found = await migrate(server, options.timeout, migrations);
  if (found === 0) options.onCreated?.();
  else if (found < latest)
    options.onWarning?.(
      `The ledger now has schema version ${latest}, which older licsign cannot open. Update all hosts.`,
    );
}

export async function openPostgres(
  url: string,
  options: StoreOptions,
  migrations: readonly string[] = MIGRATIONS,
): Promise<PostgresStore> {
  const store = new PostgresStore(await serverAt(url, options.timeout), options.timeout, options.now);
  try {
    await patiently(() => prepare(store, options, migrations), options.timeout);
  } catch (error) {
    await store.close();
    throw error;
  }
  return store;
}
