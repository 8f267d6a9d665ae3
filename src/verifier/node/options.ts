import { quote } from '../../format/errors.js';
import { oneSlipApart } from '../../format/spelling.js';
import { APP_OPTIONS, TRUST_OPTIONS } from '../create-verifier.js';
import type { VerifyOptions } from '../options.js';
import type { VerifyResult } from '../result.js';
import type { PathOrUrl } from './paths.js';

export interface CheckOptions extends VerifyOptions {
  product: string;
  /** The license file to try first. */
  path?: PathOrUrl | undefined;
  /** The name of an environment variable that holds a path or the license's text. */
  env?: string | undefined;
  /** Where to record what earlier runs saw, to notice a clock that is set back or a revocation list that is older. */
  stateFile?: PathOrUrl | undefined;
  /** Told, for the developer, when a check is off. The default is `process.emitWarning`. */
  onWarning?: ((message: string) => void) | undefined;
}

/** `source` is the file or variable that the license was read from or stored in. */
export type CheckResult = VerifyResult & { source?: string };

export const VERIFY_OPTIONS = [...TRUST_OPTIONS, ...APP_OPTIONS];
export const CHECK_OPTIONS = [...VERIFY_OPTIONS, 'path', 'env', 'stateFile', 'onWarning'];

export function warnDeveloper(options: Pick<CheckOptions, 'onWarning'>, message: string): void {
  if (typeof options.onWarning === 'function') options.onWarning(message);
  else process.emitWarning(message, 'LicsignWarning');
}

/** A misspelt option is ignored, and its check is off. Other names pass, since an app may hand over all its settings. */
export function warnOfSlips(options: object | undefined, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) return;
  for (const typed of Object.keys(options)) {
    if (names.includes(typed)) continue;
    const meant = names.find((name) => oneSlipApart(typed.toLowerCase().replace(/[_-]/g, ''), name.toLowerCase()));
    if (meant === undefined || meant in options) continue;
    warnDeveloper(options, `The option ${quote(typed)} is unknown, and is ignored. Did you mean ${meant}?`);
  }
}
