import type { VerifyOptions } from '../verifier/index.js';

/** What `licsign page` writes into the page, as JSON. */
export interface PageSettings {
  options: VerifyOptions;
  keyIds: string[];
}
