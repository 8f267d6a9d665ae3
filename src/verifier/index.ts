export { createVerifier, verifyLicense } from './verify.js';
export { decryptLicense } from './decrypt.js';
export { verifyUser } from './users.js';
export type { VerifyOptions } from './options.js';
export type { Status, VerifyResult } from './result.js';
export type { License } from '../format/terms/license.js';
export type { Verifier } from './verify.js';
export { LicsignError } from '../format/errors.js';
export type { ErrorCode } from '../format/error-codes.js';
