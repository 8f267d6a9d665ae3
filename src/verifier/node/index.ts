export { checkLicense } from './check.js';
export { installLicense } from './install.js';
export { machineFingerprint } from './fingerprint.js';
export type { CheckOptions, CheckResult } from './options.js';
export type { FingerprintOptions } from './fingerprint.js';
export { LicsignError } from '../../format/errors.js';
export type { ErrorCode } from '../../format/error-codes.js';
