import { fail, quote } from '../../format/errors.js';
import { sameMachine } from '../../format/terms/machine.js';
import { checkScalar, wholeNumber } from '../terms/check.js';
import { openDatabase } from './database.js';
import { published, Store, stores } from './store.js';
import type { Ledger, LedgerEntry } from './types.js';

function publishedEntry(entry: LedgerEntry): LedgerEntry {
  return { ...published(entry), revoked: entry.revoked, machines: entry.machines };
}

export function defaultLedgerPath(): string {
  return process.env.LICSIGN_LEDGER || 'licenses.db';
}

/** The one of `machines` that is this machine: the very same fingerprint, or else the first that matches. */
export function seatOf(machines: string[], machine: string): string | undefined {
  return machines.includes(machine) ? machine : machines.find((held) => sameMachine(held, machine));
}

export function refuseSeatless(number: string, machines: string[]): never {
  fail(
    'not-activated',
    `That machine holds no seat of license ${quote(number)}. Those that do: ${machines.join(', ') || 'none'}.`,
  );
}

/** Opens the SQLite ledger and migrates its schema. With `create: false`, a missing file throws `no-ledger`. */
export async function openLedger(
  path: string = defaultLedgerPath(),
  { create = true }: { create?: boolean } = {},
): Promise<Ledger> {
  const database = await openDatabase(path, create);
  const store = new Store(database);
  const setRevoked = (number: string, revoked: boolean, reason?: string): boolean =>
    database.transaction(() => {
      if (typeof (reason ?? '') !== 'string') fail('invalid-option', 'The reason must be text.');
      const entry = store.get(number);
      const changes = revoked !== (entry.revoked !== null);
      if (changes) store.setRevoked(entry.license.number, revoked, reason);
      return changes;
    });

  const ledger: Ledger = {
    has: (number) => store.currentEventId(String(number).trim()) !== undefined,
    get: (number) => publishedEntry(store.get(number)),
    *list(filter = {}) {
      for (const name of ['expiring', 'limit'] as const)
        if (filter[name] !== undefined) wholeNumber(name, filter[name], 0, 999_999_999);
      for (const name of ['product', 'search'] as const)
        if (filter[name] !== undefined && typeof filter[name] !== 'string')
          fail('invalid-option', `${name} must be text.`);
      for (const entry of store.list(filter)) yield publishedEntry(entry);
    },
    history: (number) => store.history(store.get(number).license.number),
    revoke: (number, reason) => setRevoked(number, true, reason),
    unrevoke: (number) => setRevoked(number, false),
    revokedNumbers: () => store.revokedNumbers(),
    deactivate: (number, machine) =>
      database.transaction(() => {
        const { license, machines } = store.get(number);
        const seat = seatOf(machines, checkScalar('machine', machine)) ?? refuseSeatless(license.number, machines);
        store.removeSeat(license.number, seat);
      }),
    close: () => database.close(),
  };
  stores.set(ledger, store);
  return ledger;
}
