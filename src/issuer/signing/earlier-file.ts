import { LicsignError } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import { readStart } from '../files/disk.js';
import { identify } from './seal.js';
import type { SigningOptions } from './seal.js';
import { readUnverified } from './unverified.js';

/**
 * The license in a file that an earlier run may have written, if it is in the form now asked for and
 * verifies with the signer's key. A dry run has no signer, and takes the file's word.
 */
export async function earlierLicense(path: string, options: Partial<SigningOptions>): Promise<License | undefined> {
  const { signer, format = 'xmldsig', armor = false } = options;
  const bytes = readStart(path, MAX_LICENSE_BYTES);
  try {
    const claims = readUnverified(bytes);
    if (claims.format !== format || armor !== (bytes[0] === '-'.charCodeAt(0))) return undefined;
    return signer ? (await identify({ ...options, signer }).verifier.verify(bytes)).license : claims.readTerms();
  } catch (error) {
    if (error instanceof LicsignError) return undefined;
    throw error;
  }
}
