// <lic> -> signer. The bytes to sign come from the verifier's own code, so the two cannot disagree.
import { createHash } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { EXCLUSIVE_C14N, XMLDSIG } from '../../format/signature/profile.js';
import { canonicalize } from '../../format/xml/canonical.js';
import { dropSpace, outerXml } from '../../format/xml/outer-xml.js';
import { attribute, Kind } from '../../format/xml/tree.js';
import type { XmlElement, XmlNode } from '../../format/xml/tree.js';
import { element } from '../../format/xml/write.js';
import type { KeyInfo, Signer } from '../keys/types.js';

export type Format = 'xmldsig' | 'simple';

/** The text that a signature covers. */
export function signedText(signed: XmlElement, format: Format): string {
  return format === 'simple' ? outerXml(dropSpace(signed)) : canonicalize(signed);
}

/** XML-DSig wants r and s side by side. Most tools give DER: a sequence of two integers. */
function rawEcdsa(signature: Buffer): Buffer {
  if (signature.length === 64 || signature[0] !== 0x30) return signature;
  const second = 4 + (signature[3] ?? 0);
  const halves = [signature.subarray(4, second), signature.subarray(second + 2)];
  return Buffer.concat(halves.map((half) => Buffer.concat([Buffer.alloc(32), half]).subarray(-32)));
}

function part(name: string, content: string | XmlNode[], attributes?: Record<string, string>): XmlElement {
  return element(name, content, attributes, XMLDSIG);
}

export async function signatureFor(
  signed: XmlElement,
  format: Format,
  signer: Signer,
  key: KeyInfo,
): Promise<XmlElement> {
  const sign = async (text: string, hash: 'sha256' | 'sha512'): Promise<string> => {
    const signature = Buffer.from(await signer.sign(Buffer.from(text), hash));
    return (key.algorithm === 'ecdsa' ? rawEcdsa(signature) : signature).toString('base64');
  };
  const covered = signedText(signed, format);
  if (format === 'simple') {
    if (key.algorithm !== 'rsa')
      fail('bad-key', 'The simple format needs an RSA key. Use one, or pass --format xmldsig.');
    return element('signature', await sign(covered, 'sha512'));
  }

  const signedInfo = part('SignedInfo', [
    part('CanonicalizationMethod', '', { Algorithm: EXCLUSIVE_C14N }),
    part('SignatureMethod', '', { Algorithm: `http://www.w3.org/2001/04/xmldsig-more#${key.algorithm}-sha256` }),
    part(
      'Reference',
      [
        part('Transforms', [part('Transform', '', { Algorithm: EXCLUSIVE_C14N })]),
        part('DigestMethod', '', { Algorithm: 'http://www.w3.org/2001/04/xmlenc#sha256' }),
        part('DigestValue', createHash('sha256').update(covered).digest('base64')),
      ],
      { URI: `#${attribute(signed, 'Id')}` },
    ),
  ]);
  const value = part('SignatureValue', await sign(canonicalize(signedInfo), 'sha256'));
  // Line breaks outside SignedInfo are not signed, and keep the lines short enough for mail.
  const gap: XmlNode = { kind: Kind.Space, value: '\n    ' };
  const keyInfo = part('KeyInfo', [part('KeyName', key.keyId)]);
  return part('Signature', [gap, signedInfo, gap, value, gap, keyInfo, { kind: Kind.Space, value: '\n  ' }], {
    xmlns: XMLDSIG,
  });
}
