// signed bytes -> signature holds.
import { digest } from '#crypto';
import { fromBinary, utf8 } from '#platform';
import { decodeBase64 } from '../../format/bytes.js';
import { damaged, fail } from '../../format/errors.js';
import { readEnvelope } from '../../format/signature/envelope.js';
import type { Signed, SignedName } from '../../format/signature/envelope.js';
import { namedKeyId, readProfile } from '../../format/signature/profile.js';
import type { HashBits, KeyType } from '../../format/signature/profile.js';
import { canonicalize } from '../../format/xml/canonical.js';
import { layOut, layouts } from '../../format/xml/layout.js';
import { dropSpace, outerXml } from '../../format/xml/outer-xml.js';
import { textOf } from '../../format/xml/tree.js';
import type { XmlElement } from '../../format/xml/tree.js';
import { keyIdOf } from './keys.js';
import type { PublicKey } from './keys.js';

async function holds(keys: PublicKey[], type: KeyType, hash: HashBits, data: string, base64: string): Promise<boolean> {
  const signature = fromBinary(decodeBase64(base64));
  for (const key of keys) {
    // An ECDSA signature is two numbers of 256 bits.
    const length = Math.ceil((key.bits ?? 512) / 8);
    if (key.type === type && signature.length === length && (await key.verify(hash, utf8(data), signature)))
      return true;
  }
  return false;
}

async function checkXmldsig(signed: XmlElement, signature: XmlElement, keys: PublicKey[]): Promise<Signed | undefined> {
  const [signedInfo, keyType, signatureHash, signatureValue, digestHash, digestValue] = readProfile(signature, signed);
  for (const info of layouts(signedInfo)) {
    if (await holds(keys, keyType, signatureHash, canonicalize(info), signatureValue)) {
      for (const element of layouts(signed)) {
        const xml = canonicalize(element);
        if ((await digest(digestHash, utf8(xml))) === decodeBase64(digestValue)) return { element, xml };
      }
      return undefined;
    }
  }
  const keyId = namedKeyId(signature);
  const known = await Promise.all(keys.map(({ spki }) => keyIdOf(spki)));
  if (keyId && !known.includes(keyId)) {
    fail(
      'unknown-key',
      `This license was signed with key ${keyId}, but this app trusts ${known.join(', ')}. Update the app or ask the vendor.`,
    );
  }
  return undefined;
}

async function checkSimple(
  text: string,
  name: SignedName,
  base64: string,
  keys: PublicKey[],
): Promise<Signed | undefined> {
  // .NET signs the line ends inside a value as they are, and they may have been converted since.
  for (const version of new Set([text, text.replace(/\r\n?/g, '\n'), text.replace(/\r?\n/g, '\r\n')])) {
    const { signed } = readEnvelope(version, name, true);
    for (const tree of [signed, layOut(signed, '')]) {
      const element = dropSpace(tree);
      const xml = outerXml(element);
      if (await holds(keys, 'rsa', 512, xml, base64)) return { element, xml };
    }
  }
  return undefined;
}

/** The element that one of `keys` signed. Throws an error whose code is the status to refuse with. */
export async function authenticate(text: string, name: SignedName, keys: PublicKey[]): Promise<Signed> {
  const { signed, signature } = readEnvelope(text, name);
  if (!signature) damaged('it is not signed', 'unsigned');
  const verified = await (signature.local === 'Signature'
    ? checkXmldsig(signed, signature, keys)
    : checkSimple(text, name, textOf(signature), keys));
  return verified ?? damaged('it was changed after signing, or signed with another key', 'bad-signature');
}
