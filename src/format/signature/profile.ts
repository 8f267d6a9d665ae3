// The one shape of XML-DSig that is accepted. Anything more or different is refused, never skipped.
import { damaged, quote, unsupported } from '../errors.js';
import { attribute, childElements, holdsElements, textOf } from '../xml/tree.js';
import type { XmlElement } from '../xml/tree.js';

export const XMLDSIG = 'http://www.w3.org/2000/09/xmldsig#';
export const EXCLUSIVE_C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#';

/** The size of a SHA-2 hash. */
export type HashBits = 256 | 384 | 512;

export type KeyType = 'rsa' | 'ecdsa';

export interface SignatureMethod {
  keyType: KeyType;
  hash: HashBits;
}

const CANONICALIZATIONS = new Map([[EXCLUSIVE_C14N, 'exclusive']]);

const SIGNATURE_METHODS = new Map<string, SignatureMethod>([
  ['http://www.w3.org/2001/04/xmldsig-more#rsa-sha256', { keyType: 'rsa', hash: 256 }],
  ['http://www.w3.org/2001/04/xmldsig-more#rsa-sha384', { keyType: 'rsa', hash: 384 }],
  ['http://www.w3.org/2001/04/xmldsig-more#rsa-sha512', { keyType: 'rsa', hash: 512 }],
  ['http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256', { keyType: 'ecdsa', hash: 256 }],
  ['http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha384', { keyType: 'ecdsa', hash: 384 }],
  ['http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha512', { keyType: 'ecdsa', hash: 512 }],
]);

const DIGEST_METHODS = new Map<string, HashBits>([
  ['http://www.w3.org/2001/04/xmlenc#sha256', 256],
  ['http://www.w3.org/2001/04/xmldsig-more#sha384', 384],
  ['http://www.w3.org/2001/04/xmlenc#sha512', 512],
]);

/** What a `<Signature>` claims. The two values are base64. */
export interface Profile {
  signedInfo: XmlElement;
  method: SignatureMethod;
  signatureValue: string;
  digestHash: HashBits;
  digestValue: string;
}

/** The children of a signature element by name. They must be `names` in that order, and then at most `optional`. */
function parts<Name extends string>(element: XmlElement, names: Name[], optional?: string): Record<Name, XmlElement> {
  const children = childElements(element);
  if (children.length > names.length && children[children.length - 1]?.local === optional) children.pop();
  const asExpected = children.length === names.length && children.every(({ local }, index) => local === names[index]);
  if (element.namespace !== XMLDSIG || !asExpected) damaged(`its <${element.local}> is not as licsign writes it`);
  const named = {} as Record<Name, XmlElement>;
  for (const [index, child] of children.entries()) named[names[index] as Name] = child;
  return named;
}

function requireLeaf(element: XmlElement): XmlElement {
  parts(element, []);
  return element;
}

function algorithm<Meaning>(element: XmlElement, accepted: Map<string, Meaning>): Meaning {
  const uri = attribute(element, 'Algorithm') ?? '';
  const meaning = accepted.get(uri) ?? unsupported(`the algorithm ${quote(uri)}`);
  if (holdsElements(element)) unsupported(`parameters to ${quote(uri)}`);
  requireLeaf(element);
  return meaning;
}

export function readProfile(signature: XmlElement, signed: XmlElement): Profile {
  const { SignedInfo, SignatureValue } = parts(signature, ['SignedInfo', 'SignatureValue'], 'KeyInfo');
  const info = parts(SignedInfo, ['CanonicalizationMethod', 'SignatureMethod', 'Reference']);
  algorithm(info.CanonicalizationMethod, CANONICALIZATIONS);
  const method = algorithm(info.SignatureMethod, SIGNATURE_METHODS);

  const reference = parts(info.Reference, ['Transforms', 'DigestMethod', 'DigestValue']);
  const { Transform } = parts(reference.Transforms, ['Transform'], 'Transform');
  if (childElements(reference.Transforms).length > 1) unsupported('a second transform');
  algorithm(Transform, CANONICALIZATIONS);
  const digestHash = algorithm(reference.DigestMethod, DIGEST_METHODS);
  const id = attribute(signed, 'Id');
  if (!id || attribute(info.Reference, 'URI') !== `#${id}`) {
    damaged(`its signature does not cover <${signed.local}>`, 'bad-signature');
  }

  return {
    signedInfo: SignedInfo,
    method,
    signatureValue: textOf(requireLeaf(SignatureValue)),
    digestHash,
    digestValue: textOf(requireLeaf(reference.DigestValue)),
  };
}

/** The key id in a `<Signature>`. It is not signed, and only chooses between two refusals. */
export function namedKeyId(signature: XmlElement): string | undefined {
  const child = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
    parent && childElements(parent).find(({ local }) => local === name);
  const keyName = child(child(signature, 'KeyInfo'), 'KeyName');
  const keyId = keyName ? textOf(keyName).trim() : '';
  return /^[\da-f]{16}$/.test(keyId) ? keyId : undefined;
}
