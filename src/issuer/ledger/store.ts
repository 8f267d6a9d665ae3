// The one way to a ledger's records. The other files of this folder say what can be asked of it, in the domain's words.
import { fail } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import type { Work } from './steps.js';
import type { Ledger } from './types.js';

/** A ledger's records, in a file or on PostgreSQL. A busy ledger is waited for, and then throws `ledger-busy`. */
export interface Store {
  /** For messages: a path, or a URL without its password. */
  readonly name: string;
  /** What opens the ledger again. A URL has its password here, so never show it. */
  location(): string;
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
  /** Writes the ledger as it is at one moment to a new ledger file, which is as private as the ledger. */
  copyTo(path: string): Promise<void>;
  close(): Promise<void>;
}

export interface StoreOptions extends Warnings {
  create: boolean;
  /** Milliseconds to wait for a lock. */
  timeout: number;
  /** Takes the place of the host's clock, or of the database's. */
  now?: (() => number) | undefined;
  /** Told if this call made the ledger. */
  onCreated?: (() => void) | undefined;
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
