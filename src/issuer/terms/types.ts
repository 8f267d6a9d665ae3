import type { ScalarTerm } from '../../format/terms/license.js';

export interface User {
  name: string;
  /** Stored only as a salted hash. */
  password?: string | undefined;
}

/** What a vendor asks for. Dates are text in a spelling that the verifier reads, or Dates. */
export interface Terms {
  /** Generated when not given. */
  number?: string | undefined;
  /** A date, an instant or `never`. Give this or `days`. */
  expiry?: string | Date | undefined;
  /** Expires at the end of the day this many days after `start`, or after today. */
  days?: number | string | undefined;
  product?: string | undefined;
  licensee?: string | undefined;
  email?: string | undefined;
  edition?: string | undefined;
  start?: string | Date | undefined;
  graceDays?: number | string | undefined;
  updatesUntil?: string | Date | undefined;
  minVersion?: string | undefined;
  maxVersion?: string | undefined;
  seats?: number | string | undefined;
  machine?: string | undefined;
  /** True is a flag; false leaves the feature out. */
  features?: Record<string, string | number | boolean> | undefined;
  fields?: Record<string, string | number> | undefined;
  users?: readonly (string | User)[] | undefined;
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

/** Checked terms that still lack what is settled on issuing: a number, a date, hashed passwords. */
export interface Draft extends Wording {
  days: number | undefined;
  passwords: readonly User[];
}
