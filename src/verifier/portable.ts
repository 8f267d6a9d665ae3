// The entry for runtimes without WebCrypto, and for code that cannot wait.
import type { Input } from '../format/text.js';
import type { VerifyOptions } from './options.js';
import type { VerifyResult } from './result.js';
import { runSync } from './steps.js';
import { verify } from './verify.js';

/** As `verifyLicense`, but it returns the result, and throws what that rejects with. */
export function verifyLicenseSync(input: Input, options: VerifyOptions): VerifyResult {
  return runSync(verify(input, options));
}

export { LicsignError } from '../format/errors.js';
export type { ErrorCode } from '../format/error-codes.js';
export type { License } from '../format/terms/license.js';
export type { VerifyOptions } from './options.js';
export type { Status, VerifyResult } from './result.js';
