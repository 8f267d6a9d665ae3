// signed bytes -> signature holds.
import { digest } from '#crypto';
import { fromBinary, utf8 } from '#platform';
import { decodeBase64 } from '../../format/bytes.js';
import { damaged, fail } from '../../format/errors.js';
import { readEnvelope } from '../../format/signature/envelope.js';
import type { Signed, SignedName } from '../../format/signature/envelope.js';
import { namedKeyId, readProfile } from '../../format/signature/profile.js';
import type { Profile, SignatureMethod } from '../../format/signature/profile.js';
import { canonicalize } from '../../format/xml/canonical.js';
import { layOut, layouts } from '../../format/xml/layout.js';
import { dropSpace, outerXml } from '../../format/xml/outer-xml.js';
import { textOf } from '../../format/xml/tree.js';
import type { XmlElement } from '../../format/xml/tree.js';
import { keyIdOf } from './keys.js';
import type { PublicKey } from './keys.js';

const SIMPLE_METHOD: SignatureMethod = { keyType: 'rsa', hash: 512 };

async function holds(keys: PublicKey[], method: SignatureMethod, text: string, base64: string): Promise<boolean> {
  const signature = fromBinary(decodeBase64(base64));
  for (const key of keys) {
    const fits = key.type === method.keyType && signature.length === key.signatureBytes;
    if (fits && (await key.verify(method.hash, utf8(text), signature))) return true;
  }
  return false;
}

async function refuseUnknownKey(keyId: string | undefined, keys: PublicKey[]): Promise<void> {
  const known = await Promise.all(keys.map(keyIdOf));
  if (keyId === undefined || known.includes(keyId)) return;
  fail(
    'unknown-key',
    `This license was signed with key ${keyId}, but this app trusts ${known.join(', ')}. Update the app or ask the vendor.`,
  );
}

async function withDigest(signed: XmlElement, { digestHash, digestValue }: Profile): Promise<Signed | undefined> {
  const wanted = decodeBase64(digestValue);
  for (const element of layouts(signed)) {
    const xml = canonicalize(element);
    if ((await digest(digestHash, utf8(xml))) === wanted) return { element, xml };
  }
  return undefined;
}

async function checkXmldsig(signed: XmlElement, signature: XmlElement, keys: PublicKey[]): Promise<Signed | undefined> {
  const profile = readProfile(signature, signed);
  for (const info of layouts(profile.signedInfo)) {
    if (await holds(keys, profile.method, canonicalize(info), profile.signatureValue))
      return withDigest(signed, profile);
  }
  await refuseUnknownKey(namedKeyId(signature), keys);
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
      if (await holds(keys, SIMPLE_METHOD, xml, base64)) return { element, xml };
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
