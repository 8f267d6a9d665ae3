import type { Work } from '../steps.js';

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
  close(): Promise<void>;
}
