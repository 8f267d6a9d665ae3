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

/** A shorter name is one slip from everyday words, as `now` is from `row`, and `path` from `patch`. */
const SHORTEST_GUESSED = 5;

/** Each is told once, since a server may verify at every request. */
const slipsTold = new Set<string>();

/** A misspelt option is ignored, and its check is off. Other names pass, since an app may hand over all its settings. */
export function warnOfSlips(options: object | undefined, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null) return;
  for (const typed of Object.keys(options)) {
    if (names.includes(typed) || typed.startsWith('_')) continue;
    const loose = typed.toLowerCase().replace(/[_-]/g, '');
    const meant = names.find((name) => name.length >= SHORTEST_GUESSED && oneSlipApart(loose, name.toLowerCase()));
    if (meant === undefined || meant in options || slipsTold.has(typed)) continue;
    slipsTold.add(typed);
    warnDeveloper(options, `The option ${quote(typed)} is unknown, and is ignored. Did you mean ${meant}?`);
  }
}
