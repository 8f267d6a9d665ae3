import { rmSync } from 'node:fs';
import { droppedBy, missingFromBackup } from '../lost-records.js';
import type { Replaced } from '../lost-records.js';
import { patiently } from '../waiting.js';
import { copyFromFile, copyToFile } from './copy.js';
import { migrateWithin } from './migrate.js';
import { serverAt } from './server.js';
import type { Session } from './session.js';
import { beginChange, EXCLUDING, MOST_COPYING } from './transactions.js';

async function replaceWithin(session: Session, name: string, source: string, kept: string): Promise<Replaced> {
  const existed = (await migrateWithin(session, name)) > 0;
  // Nothing is written between the kept copy and the change.
  session.send(EXCLUDING.changesAndSnapshots);
  try {
    if (existed) await copyToFile(session, kept);
    const changedSince = (existed && (await droppedBy(source, kept, missingFromBackup))) || [];
    await copyFromFile(session, source);
    return { kept: existed ? kept : null, changedSince };
  } catch (error) {
    rmSync(kept, { force: true });
    throw error;
  }
}

/** One transaction, so running services go on with the rows of `source`. Those that it replaces go to the new file `kept`. */
export async function replaceRecords(url: string, source: string, kept: string, timeout: number): Promise<Replaced> {
  const server = await serverAt(url, timeout);
  const replace = async (session: Session): Promise<Replaced> => {
    session.begin(beginChange(timeout, MOST_COPYING));
    const replaced = await replaceWithin(session, server.name, source, kept);
    await session.commit();
    return replaced;
  };
  try {
    return await patiently(() => server.session(replace, MOST_COPYING), timeout);
  } finally {
    await server.close();
  }
}
