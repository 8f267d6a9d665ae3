export { createLicenseClient } from './client.js';
export { LicsignError } from '../format/errors.js';
export type { ClientOptions, ClientResult, HoldOptions, LicenseClient, Seat } from './types.js';
