import type { FileFault } from '../format/error-codes.js';
import type { License } from '../format/terms/license.js';

/** The signature held, and the terms do not allow this use. */
export type TermsStatus =
  | 'expired'
  | 'not-yet-valid'
  | 'revoked'
  | 'wrong-product'
  | 'wrong-version'
  | 'updates-ended'
  | 'wrong-machine'
  | 'unchecked-term'
  | 'not-activated'
  | 'clock-rollback'
  | 'check-in-needed'
  | 'deactivated';

/** There are no terms to trust. */
export type FileStatus = FileFault | 'not-found';

export type Status = 'valid' | 'grace' | TermsStatus | FileStatus;

interface Authentic {
  /** For the end user: what is wrong, and what to do. */
  message: string;
  license: License;
  /** Whole days until expiry: 0 in the last 24 hours, negative afterwards, null for `never`. */
  daysLeft: number | null;
}

export type VerifyResult =
  | (Authentic & { valid: true; status: 'valid' | 'grace' })
  | (Authentic & { valid: false; status: TermsStatus })
  | { valid: false; status: FileStatus; message: string; license?: undefined; daysLeft?: undefined };
