// The XML-DSig algorithms that xml-crypto lacks, from node:crypto.
import { createHash, verify } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import type { SignedXml } from 'xml-crypto';
import { fail } from '../../format/errors.js';
import { XMLDSIG } from '../../format/signature/profile.js';

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';

const SIGNATURES = [
  { uri: `${MORE}rsa-sha384`, keyType: 'rsa', hash: 'sha384' },
  { uri: `${XMLDSIG}dsa-sha1`, keyType: 'dsa', hash: 'sha1' },
  { uri: 'http://www.w3.org/2009/xmldsig11#dsa-sha256', keyType: 'dsa', hash: 'sha256' },
  ...['sha1', 'sha256', 'sha384', 'sha512'].map((hash) => ({ uri: `${MORE}ecdsa-${hash}`, keyType: 'ec', hash })),
];

/** @internal */
export function addAlgorithms(checker: SignedXml, key: KeyObject): void {
  checker.HashAlgorithms[`${MORE}sha384`] = class {
    getAlgorithmName = (): string => `${MORE}sha384`;
    getHash = (xml: string): string => createHash('sha384').update(xml).digest('base64');
  };
  for (const { uri, keyType, hash } of SIGNATURES) {
    checker.SignatureAlgorithms[uri] = class {
      getAlgorithmName = (): string => uri;
      getSignature = (): never => fail('unsupported', 'An old key only checks signatures.');
      verifySignature = (data: string, _: unknown, value: string): boolean =>
        key.asymmetricKeyType === keyType &&
        verify(hash, Buffer.from(data), { key, dsaEncoding: 'ieee-p1363' }, Buffer.from(value, 'base64'));
    };
  }
}
