import type { ScalarTerm } from '../../format/terms/license.js';

export interface User {
  name: string;
  /** Stored only as a salted hash. */
  password?: string | undefined;
}

/** What a vendor asks for. Dates are text in a spelling that the verifier reads, or Dates. Null means not given. */
export interface Terms {
  /** Generated when not given. */
  number?: string | null | undefined;
  /** A date, an instant or `never`. Give this or `days`. */
  expiry?: string | Date | null | undefined;
  /** Expires at the end of the day this many days after `start`, or after today. */
  days?: number | string | null | undefined;
  product?: string | null | undefined;
  licensee?: string | null | undefined;
  email?: string | null | undefined;
  edition?: string | null | undefined;
  start?: string | Date | null | undefined;
  graceDays?: number | string | null | undefined;
  updatesUntil?: string | Date | null | undefined;
  minVersion?: string | null | undefined;
  maxVersion?: string | null | undefined;
  seats?: number | string | null | undefined;
  machine?: string | null | undefined;
  /** Makes each activated copy a lease of this many days. It needs `seats` and a ledger, and is not signed. */
  checkInDays?: number | string | null | undefined;
  /** As `checkInDays`, and a seat is free again once its lease has lapsed. */
  floatingMinutes?: number | string | null | undefined;
  /** True is a flag; false leaves the feature out. */
  features?: Record<string, string | number | boolean | null | undefined> | null | undefined;
  fields?: Record<string, string | number | null | undefined> | null | undefined;
  users?: readonly (string | User)[] | null | undefined;
}

export type Scalars = Partial<Record<ScalarTerm, string>>;

/** Terms exactly as they are written into `<lic>`. */
export interface Wording {
  scalars: Scalars;
  features: Record<string, string>;
  fields: Record<string, string>;
  /** Name to password hash. */
  users: Record<string, string>;
}

/** How long an activated copy runs before it must be renewed. At most one of the two is set. */
export interface LeaseRule {
  checkInDays?: number;
  floatingMinutes?: number;
}

/** Checked terms that still lack what is settled on issuing: a number, a date, hashed passwords. */
export interface Draft extends Wording {
  days: number | undefined;
  passwords: readonly User[];
  lease?: LeaseRule | undefined;
  /** The vendor did not ask for the email, so a license that has another, or none, fulfils the draft too. */
  emailIsGuessed?: boolean | undefined;
}
