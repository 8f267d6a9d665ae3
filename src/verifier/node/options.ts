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

export function warnDeveloper(options: CheckOptions, message: string): void {
  if (typeof options.onWarning === 'function') options.onWarning(message);
  else process.emitWarning(message, 'LicsignWarning');
}
