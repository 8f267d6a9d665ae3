// Many changes, one flush to disk.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../../format/errors.js';
import { FileStore } from './store.js';
import type { Work } from '../steps.js';
import type { Store } from '../store.js';

/** Under load, waiting this many milliseconds for more changes saves most flushes. A lone change does not wait. */
const GATHERING = 10;

interface Waiting {
  work: Work<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** A change that is refused is taken back alone. A failure of the ledger itself fails the whole group. */
function attempt(store: FileStore, waiting: Waiting): () => void {
  const { database } = store;
  database.exec('SAVEPOINT change');
  try {
    const result = store.carryOut(waiting.work);
    database.exec('RELEASE change');
    return () => waiting.resolve(result);
  } catch (error) {
    if (errorCode(error)?.startsWith('ledger-')) throw error;
    database.exec('ROLLBACK TO change; RELEASE change');
    return () => waiting.reject(error);
  }
}

/** A `Store.write` that commits together all that arrived during the last flush, and answers only afterwards. */
export function inGroups(store: FileStore): Store['write'] {
  const { database } = store;
  let gathering: Waiting[] | undefined;
  let isUnderLoad = false;
  const commit = async (group: Waiting[]): Promise<void> => {
    await (isUnderLoad ? sleep(GATHERING) : nextTurn());
    gathering = undefined;
    isUnderLoad = group.length > 1;
    try {
      const answers = await store.patiently(() =>
        database.transaction(() => group.map((waiting) => attempt(store, waiting))),
      );
      for (const answer of answers) answer();
    } catch (error) {
      for (const waiting of group) waiting.reject(error);
    }
  };
  return <T>(work: Work<T>) =>
    new Promise<T>((resolve, reject) => {
      if (!gathering) {
        gathering = [];
        void commit(gathering);
      }
      gathering.push({ work, resolve, reject });
    });
}
