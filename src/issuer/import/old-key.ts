import { createPublicKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { BIT_STRING, der, INTEGER, SEQUENCE } from '../../format/signature/public-key.js';
import { firstThatReads, openKeyFile, readPublicKey } from '../keys/public-key.js';
import type { KeyInput } from '../keys/types.js';

/** The object identifier 1.2.840.10040.4.1. */
const DSA = '\x06\x07\x2A\x86\x48\xCE\x38\x04\x01';

function fromDsaKeyValue(xml: string): KeyObject {
  const integer = (name: string): string => {
    const base64 = new RegExp(`<${name}>([^<]*)`).exec(xml)?.[1] ?? '';
    const digits = Buffer.from(base64, 'base64').toString('latin1').replace(/^\0+/, '');
    if (digits === '') fail('bad-key', `The key has no <${name}>.`);
    return der(INTEGER, digits.charCodeAt(0) < 0x80 ? digits : `\0${digits}`);
  };
  const algorithm = der(SEQUENCE, DSA + der(SEQUENCE, ['P', 'Q', 'G'].map(integer).join('')));
  const spki = der(SEQUENCE, algorithm + der(BIT_STRING, `\0${integer('Y')}`));
  return createPublicKey({ key: Buffer.from(spki, 'latin1'), format: 'der', type: 'spki' });
}

/** @internal Any public key that licsign reads, or .NET's `<DSAKeyValue>`. */
export function readOldKey(input: KeyInput): KeyObject {
  const { text } = openKeyFile(input);
  if (/<ECDSAKeyValue|<ECKeyValue/.test(text)) {
    fail('bad-key', 'This is an ECDSA key as XML, which licsign does not read. Export it as PEM or as a certificate.');
  }
  if (!text.includes('<DSAKeyValue')) return readPublicKey(input);
  if (text.includes('<X>')) {
    fail('private-key', 'This is a private key, and the public one is needed. Export it with ToXmlString(false).');
  }
  return (
    firstThatReads(() => fromDsaKeyValue(text)) ??
    fail('bad-key', 'This <DSAKeyValue> is damaged: it needs <P>, <Q>, <G> and <Y>. Export the key again.')
  );
}
