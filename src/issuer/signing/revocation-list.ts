import { errorCode, fail } from '../../format/errors.js';
import { layOut, LAYOUT } from '../../format/xml/layout.js';
import { element } from '../../format/xml/write.js';
import { checkScalar } from '../terms/check.js';
import { identify, plainFrame, refuseSignature, signElement } from './seal.js';
import type { SigningOptions } from './seal.js';

/** A signed, dated list of license numbers, for apps to pass as `revocations`. */
export async function signRevocations(
  numbers: Iterable<string> & object,
  { signer, allowWeakKey }: Pick<SigningOptions, 'signer' | 'allowWeakKey'>,
): Promise<string> {
  // A string is iterable too, and would revoke its digits.
  if (typeof numbers !== 'object' || !numbers) fail('invalid-option', 'numbers must be a list of license numbers.');
  const entries = [...new Set(numbers)].map((number) => element('number', checkScalar('number', number)));
  const list = element('revoked', entries, {
    Id: 'revoked',
    version: '1',
    // To the millisecond, so that apps can tell the order of any two lists.
    issued: new Date().toISOString(),
  });
  const text = await signElement(layOut(list, LAYOUT), plainFrame('revocations'), { signer, allowWeakKey });
  try {
    await identify({ signer, allowWeakKey }).verifier.verify('', { revocations: text });
  } catch (error) {
    if (errorCode(error) === 'bad-revocations') refuseSignature();
    throw error;
  }
  return text;
}
