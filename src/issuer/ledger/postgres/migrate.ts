import { fail } from '../../../format/errors.js';
import { GATE, MIGRATIONS, SCHEMA } from './schema.js';
import type { Server } from './server.js';
import type { Session } from './session.js';
import { beginChange, EXCLUDING, holding, MOST_COPYING } from './transactions.js';

/** 0 for a database without a ledger. Refuses one that is not ours to change. */
export async function schemaVersion(
  session: Session,
  name: string,
  latest: number = MIGRATIONS.length,
): Promise<number> {
  const gates = await session.ask(`SELECT 1 FROM pg_tables WHERE schemaname || '.' || tablename = '${GATE}'`);
  if (gates.length === 0) return 0;
  const [row] = await session.ask<{ version: number }>(`SELECT version FROM ${GATE}`);
  const version = row?.version ?? 0;
  if (version > latest)
    fail('ledger-failed', `The ledger ${name} has schema version ${version}, from a newer licsign. Update licsign.`);
  return version;
}

async function createGate(session: Session): Promise<void> {
  // IF NOT EXISTS would need the right to create one, which the owner of just this schema lacks.
  const schemas = await session.ask(`SELECT 1 FROM pg_namespace WHERE nspname = '${SCHEMA}'`);
  if (schemas.length === 0) session.send(`CREATE SCHEMA ${SCHEMA}`);
  session.send(`CREATE TABLE ${GATE} (version integer PRIMARY KEY); INSERT INTO ${GATE} VALUES (0)`);
}

/** Within a change. Gives the version that it found, after any other host that was migrating has finished. */
export async function migrateWithin(
  session: Session,
  name: string,
  migrations: readonly string[] = MIGRATIONS,
): Promise<number> {
  session.send(holding('schema'));
  const version = await schemaVersion(session, name, migrations.length);
  if (version === migrations.length) return version;
  if (version === 0) await createGate(session);
  session.send(`${EXCLUDING.changesAndSnapshots}; SET LOCAL search_path = ${SCHEMA}; SET LOCAL statement_timeout = 0`);
  for (const step of migrations.slice(version)) session.send(step);
  await session.ask(`UPDATE ${GATE} SET version = ${migrations.length}`);
  return version;
}

/** All steps or none. */
export function migrate(server: Server, lockWait: number, migrations?: readonly string[]): Promise<number> {
  return server.session(async (session) => {
    session.begin(beginChange(lockWait));
    const found = await migrateWithin(session, server.name, migrations);
    await session.commit();
    return found;
  }, MOST_COPYING);
}
