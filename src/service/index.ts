export { createService } from './app.js';
export { LicsignError } from '../format/errors.js';
export type { ServiceOptions } from './options.js';
export type { GivenConfig as ServiceConfig, SalesPlan } from '../issuer/config/types.js';
