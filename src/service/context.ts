import type { Desk } from '../issuer/desk/desk.js';
import type { Chores } from './chores.js';
import type { Limit } from './limits.js';
import type { Settings } from './options.js';

/** What routes are given. */
export interface RouteContext {
  desk: Desk;
  settings: Settings;
  chores: Chores;
  /** The limit on all that an address asks without the admin token. */
  limitRequests: Limit;
}
