// The one way to a ledger's records. The other files of this folder say what can be asked of it, in the domain's words.
import { fail } from '../../format/errors.js';
import type { Work } from './steps.js';
import type { Ledger } from './types.js';

/** A ledger's records, in a file or on PostgreSQL. A busy ledger is waited for, and then throws `ledger-busy`. */
export interface Store {
  /** For messages: a path, or a URL without its password. */
  readonly name: string;
  /** The present, for leases and events. */
  now(): number;
  /** Each statement sees the ledger at one moment. */
  read<T>(work: Work<T>): Promise<T>;
  /** All statements see the same moment. */
  snapshot<T>(work: Work<T>): Promise<T>;
  /** Records all of the change or none, and resolves once it is safe on disk. */
  write<T>(work: Work<T>): Promise<T>;
  /** Clears what earlier changes left in the database's free space, as far as it can. */
  purge(): Promise<void>;
  close(): Promise<void>;
}

/** Keeps the rows out of the public `Ledger`. The issuer and the service are bundled apart, and share only such a symbol. */
const STORE = Symbol.for('licsign.store');

export function withStore(ledger: Ledger, store: Store): Ledger {
  return Object.defineProperty(ledger, STORE, { value: store });
}

export function storeOf(ledger: Ledger): Store {
  const store = (ledger as { [STORE]?: Store } | undefined)?.[STORE];
  return store ?? fail('invalid-option', 'ledger must be what openLedger resolves to.');
}
