import { isFileFault } from '../../format/error-codes.js';
import { LicsignError } from '../../format/errors.js';
import { plainCopy } from '../../format/plain-copy.js';
import type { License } from '../../format/terms/license.js';
import type { Input } from '../../format/text.js';
import { createVerifier } from '../../verifier/index.js';
import type { Status, VerifyOptions } from '../../verifier/index.js';
import { judge, readContext, verifyOnThisMachine } from '../../verifier/internal.js';
import type { Format } from '../signing/signature.js';
import { readUnverified } from '../signing/unverified.js';
import type { Claims } from '../signing/unverified.js';

export interface Inspection {
  /** Whether a given key's signature held. If not, `license` is only what the file claims. */
  verified: boolean;
  /** `unverified` when no key was given and the file could be read. */
  status: Status | 'unverified';
  message: string;
  format: Format | null;
  /** The key that the file names. The `simple` format names none. */
  keyId: string | null;
  daysLeft: number | null;
  license: License | null;
}

/** A license's contents for a person to read. Never base a decision on it: that is `verifyLicense`'s job. */
export async function inspectLicense(input: Input, given: Partial<VerifyOptions> = {}): Promise<Inspection> {
  const options = plainCopy(given);
  const { publicKey } = options;
  const context = readContext(options);
  let claims: Claims | undefined;
  let claimed: License | undefined;
  let finding: Pick<Inspection, 'status' | 'message'> = {
    status: 'unverified',
    message: 'No key was given, so anyone could have written these terms.',
  };
  try {
    claims = readUnverified(input);
    claimed = claims.readTerms(options.dateOrder);
  } catch (error) {
    if (!(error instanceof LicsignError) || !isFileFault(error.code)) throw error;
    finding = { status: error.code, message: error.message };
  }
  const result = publicKey && (await verifyOnThisMachine(createVerifier({ ...options, publicKey }), input, options));
  const { status, message } = result || finding;
  const proven = result ? result.license : undefined;
  const license = proven ?? claimed ?? null;
  return {
    verified: proven !== undefined,
    status,
    message,
    format: claims?.format ?? null,
    keyId: claims?.keyId ?? null,
    daysLeft: license && (judge(license, context, new Set()).daysLeft ?? null),
    license,
  };
}

/** The bytes that a license's signature covers: as they verified if a key is given, or else as the file stands. */
export async function signedBytes(input: Input, options: Partial<VerifyOptions> = {}): Promise<Uint8Array> {
  const { verified, license } = await inspectLicense(input, options);
  return Buffer.from(verified && license ? license.xml : readUnverified(input).signedText);
}
