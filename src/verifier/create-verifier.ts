import type { Input } from '../format/text.js';
import type { VerifyOptions } from './options.js';
import type { VerifyResult } from './result.js';
import { runAsync } from './steps.js';
import { loadTrust, verify, verifyLicense } from './verify.js';
import type { Trust } from './verify.js';

export interface Verifier {
  /** As `verifyLicense`. An override that is undefined leaves the verifier's own option in force. */
  verify(input: Input, overrides?: Partial<VerifyOptions>): Promise<VerifyResult>;
}

export const TRUST_OPTIONS = ['publicKey', 'allowWeakKey', 'revocations'] as const;
export const APP_OPTIONS = ['now', 'product', 'version', 'buildDate', 'machine', 'dateOrder'] as const;

/** Each is read by name. Spreading would lose the getters of a class, and switch their checks off. */
export function copyOptions(own: VerifyOptions, overrides?: Partial<VerifyOptions>): VerifyOptions {
  const copy: Partial<Record<keyof VerifyOptions, unknown>> = {};
  for (const name of [...TRUST_OPTIONS, ...APP_OPTIONS]) {
    copy[name] = overrides?.[name] === undefined ? own?.[name] : overrides[name];
  }
  return copy as VerifyOptions;
}

/** For many checks: the keys and the revocation list are imported once, by the first of them. */
export function createVerifier(options: VerifyOptions): Verifier {
  const own = copyOptions(options);
  let trust: Promise<Trust> | undefined;
  return {
    async verify(input, overrides) {
      const merged = overrides ? copyOptions(own, overrides) : own;
      if (TRUST_OPTIONS.some((name) => overrides?.[name] !== undefined)) return verifyLicense(input, merged);
      trust ??= runAsync(loadTrust(own));
      return runAsync(verify(input, merged, await trust));
    },
  };
}
