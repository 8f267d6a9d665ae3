// Finds the one signed element and its one signature. Nothing here is trusted yet.
import { damaged, fail } from '../errors.js';
import { parseXml } from '../xml/parse.js';
import { attribute } from '../xml/tree.js';
import type { XmlElement } from '../xml/tree.js';

/** A license signs `<lic>` and a revocation list `<revoked>`, so neither can pass for the other. */
export type SignedName = 'lic' | 'revoked';

/** An element, and the text made from that very tree that a signature covers. */
export interface Signed {
  element: XmlElement;
  xml: string;
}

export interface Envelope {
  root: XmlElement;
  signed: XmlElement;
  /** `<Signature>` for the `xmldsig` format, `<signature>` for `simple`. */
  signature: XmlElement | undefined;
}

export function readEnvelope(text: string, name: SignedName, verbatim?: boolean): Envelope {
  const { root, elements } = parseXml(text, verbatim);
  if (root.local === 'EncryptedData') {
    fail('encrypted', 'This license is encrypted. Decrypt it with its passphrase first.');
  }

  // A second candidate anywhere is refused: another reader of the same file might pick that one.
  const reject = (what: string): never => damaged(`it must have exactly one <${what}>, directly in the root element`);
  const only = (...names: string[]): XmlElement | undefined => {
    const [found, second] = elements.filter((element) => element !== root && names.includes(element.local));
    return second || (found && !root.children.includes(found)) ? reject(names[0]!) : found;
  };
  const signed = only(name) ?? reject(name);
  const signature = only('Signature', 'signature');
  const id = attribute(signed, 'Id');
  if (id && elements.some((other) => other !== signed && attribute(other, 'Id') === id)) damaged('its Id is repeated');
  return { root, signed, signature };
}
