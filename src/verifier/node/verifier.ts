// `licsign/verifier` under Node, where the developer can be warned of a misspelt option.
import type { Input } from '../../format/text.js';
import * as anywhere from '../index.js';
import type { Verifier, VerifyOptions, VerifyResult } from '../index.js';
import { VERIFY_OPTIONS, warnOfSlips } from './options.js';

export { decryptLicense, LicsignError, verifyUser } from '../index.js';

export function verifyLicense(input: Input, options: VerifyOptions): Promise<VerifyResult> {
  warnOfSlips(options, VERIFY_OPTIONS);
  return anywhere.verifyLicense(input, options);
}

export function createVerifier(options: VerifyOptions): Verifier {
  warnOfSlips(options, VERIFY_OPTIONS);
  const verifier = anywhere.createVerifier(options);
  return {
    verify(input, overrides) {
      warnOfSlips(overrides, VERIFY_OPTIONS);
      return verifier.verify(input, overrides);
    },
  };
}
