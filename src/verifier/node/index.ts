export { checkLicense, installLicense } from './check.js';
export { machineFingerprint } from './fingerprint.js';
export type { CheckOptions, CheckResult } from './check.js';
export type { FingerprintOptions } from './fingerprint.js';
export { LicsignError } from '../../format/errors.js';
export type { ErrorCode } from '../../format/error-codes.js';
