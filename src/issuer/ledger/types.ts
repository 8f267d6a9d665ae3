import type { Warnings } from '../messages/warnings.js';
import type { SignedLicense } from '../signing/seal.js';
import type { LeaseRule } from '../terms/types.js';

export type EventKind =
  | 'issue'
  | 'import'
  | 'renew'
  | 'reissue'
  | 'activate'
  | 'deactivate'
  | 'revoke'
  | 'unrevoke'
  | 'reuse'
  | 'forget'
  | 'new-key';

export interface LedgerEvent {
  kind: EventKind;
  /** An ISO 8601 instant. */
  at: string;
  machine: string | null;
  /** For `reuse`, the fingerprint that the seat was first taken with. */
  reason: string | null;
  keyId: string | null;
  /** The file that was signed, for the events that sign one. */
  text: string | null;
}

/** The version of a license that is in force. */
export interface LedgerEntry extends SignedLicense, LeaseRule {
  revoked: { at: string; reason: string | null } | null;
  /** The machines that hold a seat. A floating seat counts while its lease runs. */
  machines: string[];
  /** True once its personal data is erased. `text` is then no license, and `license` has its number and dates. */
  forgotten?: boolean;
}

export interface ListFilter {
  product?: string | undefined;
  /** Part of the number, product, licensee, email, edition or a field, in any case; or a whole activation key. */
  search?: string | undefined;
  /** Only licenses with at most this many days left, soonest first; neither expired nor revoked. */
  expiring?: number | undefined;
  /** Makes `expiring` look at `updatesUntil`, not at the expiry. */
  updates?: boolean | undefined;
  /** Starts after this number, for the next page of a list without `expiring`. */
  after?: string | undefined;
  limit?: number | undefined;
}

/**
 * A method that takes a number throws `unknown-number` when the ledger lacks it. They are synchronous, and so block
 * while another process holds the lock. They work only on a file; `promises` works on PostgreSQL too.
 */
export interface Ledger {
  has(number: string): boolean;
  get(number: string): LedgerEntry;
  /** In the order of the numbers, unless `expiring` is given. */
  list(filter?: ListFilter): Iterable<LedgerEntry>;
  /** Oldest first. */
  history(number: string): LedgerEvent[];
  /** False when it was revoked already. With `force`, the ledger need not have the license. */
  revoke(number: string, reason?: string, options?: { force?: boolean | undefined }): boolean;
  /** False when it was not revoked. */
  unrevoke(number: string): boolean;
  revokedNumbers(): string[];
  /** Frees the seat that this machine holds. Throws `not-activated` when it holds none. */
  deactivate(number: string, machine: string): void;
  close(): void;
  readonly promises: AsyncLedger;
}

/** The methods of `Ledger`, as promises. */
export type AsyncLedger = {
  [Name in Exclude<keyof Ledger, 'list' | 'promises'>]: (
    ...given: Parameters<Ledger[Name]>
  ) => Promise<ReturnType<Ledger[Name]>>;
} & { list(filter?: ListFilter): AsyncIterable<LedgerEntry> };

export interface BackupReport {
  licenses: number;
  revoked: number;
}

export interface OpenOptions extends Warnings {
  /** Without it, a ledger that is missing or empty is an error. True unless said otherwise. */
  create?: boolean | undefined;
  /** Milliseconds to wait for another process's lock before throwing `ledger-busy`. The default is 30,000. */
  timeout?: number | undefined;
}
