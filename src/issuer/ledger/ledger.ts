// The `Ledger` that vendors' programs hold.
import { fail } from '../../format/errors.js';
import type { PathOrUrl } from '../../verifier/internal.js';
import { checkScalar } from '../terms/check.js';
import { currentEventId, entryOf } from './entries.js';
import { historyOf, published } from './events.js';
import { isFileStore } from './file/store.js';
import type { FileStore } from './file/store.js';
import { checkFilter, listPage } from './listing.js';
import type { Page } from './listing.js';
import { ledgerLocation } from './location.js';
import { openStore } from './open.js';
import { knownNumber, revokedNumbers, setRevoked } from './revocations.js';
import { freeSeat, refuseSeatless, seatOf } from './seats.js';
import type { Steps } from './steps.js';
import { withStore } from './store.js';
import type { Store } from './store.js';
import type { AsyncLedger, Ledger, LedgerEntry, LedgerEvent, OpenOptions } from './types.js';
import { DEFAULT_TIMEOUT } from './waiting.js';

function publishedEntry(entry: LedgerEntry): LedgerEntry {
  const { revoked, machines, forgotten, checkInDays, floatingMinutes } = entry;
  return {
    ...published(entry),
    revoked,
    machines,
    ...(checkInDays && { checkInDays }),
    ...(floatingMinutes && { floatingMinutes }),
    ...(forgotten && { forgotten }),
  };
}

function* has(number: string): Steps<boolean> {
  return (yield* currentEventId(String(number).trim())) !== undefined;
}

function* get(number: string): Steps<LedgerEntry> {
  return publishedEntry(yield* entryOf(number));
}

function* history(number: string): Steps<LedgerEvent[]> {
  return yield* historyOf(yield* knownNumber(number));
}

function* revoke(given: string, reason: string | undefined, force: boolean | undefined): Steps<boolean> {
  return yield* setRevoked(force ? checkScalar('number', given) : yield* knownNumber(given), true, reason);
}

function* unrevoke(number: string): Steps<boolean> {
  return yield* setRevoked(yield* knownNumber(number), false);
}

function* deactivate(number: string, machine: string): Steps<void> {
  const { license, machines } = yield* entryOf(number);
  const seat = seatOf(machines, checkScalar('machine', machine)) ?? refuseSeatless(license.number, machines);
  yield* freeSeat(license.number, seat);
}

function asynchronous(store: Store): AsyncLedger {
  return {
    has: (number) => store.read(() => has(number)),
    get: (number) => store.read(() => get(number)),
    async *list(filter = {}) {
      checkFilter(filter);
      for (let next: Page['next'] = () => listPage(filter); next;) {
        const page: Page = await store.read(next);
        yield* page.entries.map(publishedEntry);
        next = page.next;
      }
    },
    history: (number) => store.read(() => history(number)),
    revoke: (number, reason, { force } = {}) => store.write(() => revoke(number, reason, force)),
    unrevoke: (number) => store.write(() => unrevoke(number)),
    revokedNumbers: () => store.read(revokedNumbers),
    deactivate: (number, machine) => store.write(() => deactivate(number, machine)),
    close: () => store.close(),
  };
}

export function ledgerOn(store: Store): Ledger {
  const file = (): FileStore =>
    isFileStore(store)
      ? store
      : fail('invalid-option', 'This ledger is on PostgreSQL. Await the same method of `ledger.promises`.');
  const ledger: Ledger = {
    has: (number) => file().snapshotSync(() => has(number)),
    get: (number) => file().snapshotSync(() => get(number)),
    *list(filter = {}) {
      checkFilter(filter);
      for (let next: Page['next'] = () => listPage(filter); next;) {
        const page: Page = file().snapshotSync(next);
        yield* page.entries.map(publishedEntry);
        next = page.next;
      }
    },
    history: (number) => file().snapshotSync(() => history(number)),
    revoke: (number, reason, { force } = {}) => file().writeSync(() => revoke(number, reason, force)),
    unrevoke: (number) => file().writeSync(() => unrevoke(number)),
    revokedNumbers: () => file().snapshotSync(revokedNumbers),
    deactivate: (number, machine) => file().writeSync(() => deactivate(number, machine)),
    close: () => void store.close(),
    promises: asynchronous(store),
  };
  return withStore(ledger, store);
}

/** Opens a file or a postgres:// URL, and migrates its schema. With `create: false`, a missing ledger throws `no-ledger`. */
export async function openLedger(
  path?: PathOrUrl,
  { create = true, timeout = DEFAULT_TIMEOUT, onWarning }: OpenOptions = {},
): Promise<Ledger> {
  if (!(timeout >= 0)) fail('invalid-option', 'timeout must be a number of milliseconds.');
  return ledgerOn(await openStore(ledgerLocation(path), { create, timeout, onWarning }));
}
