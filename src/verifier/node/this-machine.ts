import { errorCode } from '../../format/errors.js';
import type { Input } from '../../format/text.js';
import type { VerifyOptions } from '../options.js';
import type { VerifyResult } from '../result.js';
import type { Verifier } from '../verify.js';
import { machineFingerprint } from './fingerprint.js';

/**
 * Verifies, and asks for this machine's fingerprint only when the verdict depends on it.
 * On a machine without an id the first status stands, and it is a refusal.
 */
export async function verifyOnThisMachine(
  verifier: Verifier,
  input: Input,
  { product, machine }: Pick<VerifyOptions, 'product' | 'machine'>,
): Promise<VerifyResult> {
  const result = await verifier.verify(input);
  const needed = result.status === 'not-activated' || (result.status === 'unchecked-term' && result.license.machine);
  const name = product ?? result.license?.product;
  if (!needed || machine || !name) return result;
  try {
    return await verifier.verify(input, { machine: machineFingerprint({ product: name }) });
  } catch (error) {
    if (errorCode(error) !== 'no-machine-id') throw error;
    return {
      ...result,
      message:
        "This license is tied to a machine, and this machine's id cannot be read, as is usual in a container. Ask the vendor.",
    };
  }
}
