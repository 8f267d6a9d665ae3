// The one shape of XML-DSig that is accepted. Anything more or different is refused, never skipped.
import { damaged, quote, unsupported } from '../errors.js';
import { attribute, childElements, textOf } from '../xml/tree.js';
import type { XmlElement } from '../xml/tree.js';

export const XMLDSIG = 'http://www.w3.org/2000/09/xmldsig#';
const ALGORITHMS = 'http://www.w3.org/2001/';

/** The size of a SHA-2 hash. */
export type HashBits = 256 | 384 | 512;

export type KeyType = 'rsa' | 'ecdsa';

type Profile = [
  signedInfo: XmlElement,
  keyType: KeyType,
  signatureHash: HashBits,
  signatureValue: string,
  digestHash: HashBits,
  digestValue: string,
];

type Parts = [XmlElement, XmlElement, XmlElement];

/** The children of a signature element, whose names must read as `expected`. */
function parts(element: XmlElement, expected: RegExp): Parts {
  const children = childElements(element);
  if (element.namespace !== XMLDSIG || !expected.test(children.map(({ local }) => local).join())) {
    damaged(`its <${element.local}> is not as licsign writes it`);
  }
  return children as Parts;
}

function value(element: XmlElement): string {
  parts(element, /^$/);
  return textOf(element);
}

/** `accepted` is matched against what follows `ALGORITHMS` in the element's URI. */
function algorithm(element: XmlElement, accepted: RegExp): RegExpExecArray {
  const uri = attribute(element, 'Algorithm') ?? '';
  const found =
    (uri.startsWith(ALGORITHMS) && accepted.exec(uri.slice(ALGORITHMS.length))) ||
    unsupported(`the algorithm ${quote(uri)}`);
  if (childElements(element)[0]) unsupported(`parameters to ${quote(uri)}`);
  value(element);
  return found;
}

export function readProfile(signature: XmlElement, signed: XmlElement): Profile {
  const exclusive = /^10\/xml-exc-c14n#$/;
  const [signedInfo, signatureValue] = parts(signature, /^SignedInfo,SignatureValue(,KeyInfo)?$/);
  const [canonicalization, method, reference] = parts(signedInfo, /^CanonicalizationMethod,SignatureMethod,Reference$/);
  algorithm(canonicalization, exclusive);
  const [, keyType, signatureHash] = algorithm(method, /^04\/xmldsig-more#(rsa|ecdsa)-sha(256|384|512)$/);

  const [transforms, digestMethod, digestValue] = parts(reference, /^Transforms,DigestMethod,DigestValue$/);
  const steps = parts(transforms, /^Transform(,Transform)?$/);
  if (steps[1]) unsupported('a second transform');
  algorithm(steps[0], exclusive);
  const [digestUri] = algorithm(digestMethod, /^04\/(xmlenc#sha(256|512)|xmldsig-more#sha384)$/);
  const id = attribute(signed, 'Id');
  if (!id || attribute(reference, 'URI') !== `#${id}`) {
    damaged(`its signature does not cover <${signed.local}>`, 'bad-signature');
  }

  return [
    signedInfo,
    keyType as KeyType,
    Number(signatureHash) as HashBits,
    value(signatureValue),
    Number(digestUri.slice(-3)) as HashBits,
    value(digestValue),
  ];
}

/** The key id in a `<Signature>`. It is not signed, and only chooses between two refusals. */
export function namedKeyId(signature: XmlElement): string | undefined {
  const keyInfo = childElements(signature)[2];
  const keyName = keyInfo && childElements(keyInfo).find(({ local }) => local === 'KeyName');
  return keyName && /^[\da-f]{16}$/.exec(textOf(keyName).trim())?.[0];
}
