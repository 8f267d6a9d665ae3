// bytes -> text -> tree -> signed bytes -> signature holds -> terms -> verdict
import { isFileFault } from '../format/error-codes.js';
import { LicsignError } from '../format/errors.js';
import { readLicense } from '../format/terms/license.js';
import { MAX_LICENSE_BYTES, readText } from '../format/text.js';
import type { Input } from '../format/text.js';
import { readContext } from './options.js';
import type { VerifyOptions } from './options.js';
import type { VerifyResult } from './result.js';
import { readRevocations } from './revocations.js';
import { authenticate } from './signature/authenticate.js';
import { loadPublicKey } from './signature/keys.js';
import type { PublicKey } from './signature/keys.js';
import { judge } from './verdict.js';

export interface Verifier {
  /** As `verifyLicense`. An override that is undefined leaves the verifier's own option in force. */
  verify(input: Input, overrides?: Partial<VerifyOptions>): Promise<VerifyResult>;
}

interface Trust {
  keys: PublicKey[];
  revoked: ReadonlySet<string>;
}

async function loadTrust({ publicKey, allowWeakKey, revocations }: VerifyOptions): Promise<Trust> {
  // With no key at all, the empty text draws the usual complaint.
  const given = [publicKey].flat();
  const keys = await Promise.all((given.length > 0 ? given : ['']).map((key) => loadPublicKey(key, allowWeakKey)));
  return { keys, revoked: revocations === undefined ? new Set() : await readRevocations(revocations, keys) };
}

async function check(input: Input, options: VerifyOptions, trust: Promise<Trust>): Promise<VerifyResult> {
  const { keys, revoked } = await trust;
  const context = readContext(options);
  try {
    const signed = await authenticate(readText(input, MAX_LICENSE_BYTES), 'lic', keys);
    return judge(readLicense(signed, context.dateOrder), context, revoked);
  } catch (error) {
    if (!(error instanceof LicsignError) || !isFileFault(error.code)) throw error;
    return { valid: false, status: error.code, message: error.message };
  }
}

/**
 * Checks a license, given as its text or bytes. No license input throws. The app's own mistakes reject,
 * with the `code` `bad-key`, `private-key`, `weak-key`, `invalid-option`, `bad-revocations` or `no-crypto`.
 */
export async function verifyLicense(input: Input, options: VerifyOptions): Promise<VerifyResult> {
  return check(input, options, loadTrust({ ...options }));
}

/** For many checks: the keys and the revocation list are imported once, by the first of them. */
export function createVerifier(options: VerifyOptions): Verifier {
  const own = { ...options };
  let trust: Promise<Trust> | undefined;
  const ownTrust = (): Promise<Trust> => (trust ??= loadTrust(own));
  return {
    verify(input, overrides) {
      if (!overrides) return check(input, own, ownTrust());
      const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
      const merged = { ...own, ...Object.fromEntries(given) };
      const changesTrust = given.some(([name]) => ['publicKey', 'allowWeakKey', 'revocations'].includes(name));
      return check(input, merged, changesTrust ? loadTrust(merged) : ownTrust());
    },
  };
}
