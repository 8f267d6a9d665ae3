// .NET's ToXmlString format.
import { createPrivateKey } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import { fail } from '../../format/errors.js';
import { parseXml } from '../../format/xml/parse.js';
import { textOf } from '../../format/xml/tree.js';

/** Each element with its JWK member and its length as a share of the modulus, which .NET insists on. */
const PARTS = [
  ['Modulus', 'n', 1],
  ['Exponent', 'e', 0],
  ['P', 'p', 0.5],
  ['Q', 'q', 0.5],
  ['DP', 'dp', 0.5],
  ['DQ', 'dq', 0.5],
  ['InverseQ', 'qi', 0.5],
  ['D', 'd', 1],
] as const;

export function readPrivateKeyValue(xml: string): KeyObject {
  const { elements } = parseXml(xml.trim());
  const members = PARTS.map(([name, member]): [string, string] => {
    const element = elements.find(({ local }) => local === name) ?? fail('bad-key', `The key has no <${name}>.`);
    return [member, Buffer.from(textOf(element), 'base64').toString('base64url')];
  });
  return createPrivateKey({ key: { kty: 'RSA', ...Object.fromEntries(members) }, format: 'jwk' });
}

/** Holds the private parts if `key` is a private key. */
export function writeKeyValue(key: KeyObject): string {
  const jwk = key.export({ format: 'jwk' });
  if (!jwk.n) fail('bad-key', '<RSAKeyValue> holds RSA keys only. Export this ECDSA key in another format.');
  const size = Buffer.from(jwk.n, 'base64url').length;
  const elements = PARTS.filter(([, member]) => jwk[member]).map(([name, member, share]) => {
    const value = Buffer.from(jwk[member]!, 'base64url');
    const padding = Buffer.alloc(Math.max(0, Math.ceil(size * share) - value.length));
    return `<${name}>${Buffer.concat([padding, value]).toString('base64')}</${name}>`;
  });
  return `<RSAKeyValue>${elements.join('')}</RSAKeyValue>\n`;
}
