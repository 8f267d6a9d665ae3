// Restoring a lost or damaged ledger puts another file at its path, and an open connection would go on reading the old one.
import { fail } from '../format/errors.js';
import { identityOf } from '../issuer/files/disk.js';
import { isOnPostgres } from '../issuer/ledger/location.js';
import type { Counter } from './counter.js';

export interface Followed {
  /** The counter for the file that is at the path now. */
  current(): Counter | Promise<Counter>;
  close(): Promise<void>;
}

async function closeReplaced({ store }: Counter): Promise<void> {
  try {
    await store.close();
  } catch {
    // It may be damaged, and nothing more is asked of it.
  }
}

/** Only the first `open` may create the ledger. An empty one in place of a lost one would hide the loss. */
async function followFile(path: string, open: (create: boolean) => Promise<Counter>): Promise<Followed> {
  const before = identityOf(path);
  let counter = await open(true);
  let identity = before ?? identityOf(path);
  let reopening: Promise<Counter> | undefined;
  const reopen = async (found: string): Promise<Counter> => {
    const replaced = counter;
    counter = await open(false);
    identity = found;
    await closeReplaced(replaced);
    return counter;
  };
  return {
    current() {
      const found = identityOf(path);
      if (!found) fail('ledger-failed', `The ledger ${path} is gone. Put it back, or use \`licsign restore\`.`);
      if (found === identity) return counter;
      return (reopening ??= reopen(found).finally(() => (reopening = undefined)));
    },
    close: () => counter.store.close(),
  };
}

/** A database is restored in place, and its store makes new connections by itself. */
export async function followLedger(location: string, open: (create: boolean) => Promise<Counter>): Promise<Followed> {
  if (!isOnPostgres(location)) return followFile(location, open);
  const counter = await open(true);
  return { current: () => counter, close: () => counter.store.close() };
}
