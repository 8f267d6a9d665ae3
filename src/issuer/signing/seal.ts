// signer -> check with the verifier. No license leaves the issuer by another way.
import { isFileFault } from '../../format/error-codes.js';
import { fail } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import { LAYOUT, layOut } from '../../format/xml/layout.js';
import type { XmlElement } from '../../format/xml/tree.js';
import { DECLARATION, writeXml } from '../../format/xml/write.js';
import { createVerifier } from '../../verifier/index.js';
import type { Verifier } from '../../verifier/index.js';
import { toPem } from '../files/pem.js';
import { describe, readPublicKey, refuseWeakKey } from '../keys/public-key.js';
import type { KeyInfo, Signer } from '../keys/types.js';
import type { TermOptions } from '../terms/check.js';
import type { Wording } from '../terms/types.js';
import { licElement } from './lic-element.js';
import { signatureFor, signedText } from './signature.js';
import type { Format } from './signature.js';

export interface SigningOptions extends TermOptions {
  signer: Signer;
  format?: Format | undefined;
  /** Gives the text form in place of XML. */
  armor?: boolean | undefined;
  allowWeakKey?: boolean | undefined;
}

export interface SignedLicense {
  /** The file's contents. */
  text: string;
  /** The terms, as the verifier read them back. */
  license: License;
  format: Format;
  keyId: string;
}

interface Identity extends KeyInfo {
  verifier: Verifier;
}

const identities = new WeakMap<Signer, Identity>();

export function identify({ signer, allowWeakKey }: Pick<SigningOptions, 'signer' | 'allowWeakKey'>): Identity {
  if (typeof signer?.sign !== 'function')
    fail('invalid-option', 'signer is missing. Make one with loadSigner or commandSigner.');
  let identity = identities.get(signer);
  if (!identity) {
    const key = describe(readPublicKey(signer.publicKey));
    identity = { ...key, verifier: createVerifier({ publicKey: key.publicKey, allowWeakKey: true }) };
    identities.set(signer, identity);
  }
  refuseWeakKey(identity, allowWeakKey);
  return identity;
}

export function refuseSignature(): never {
  fail(
    'signer-failed',
    "The new signature does not verify. Check that the public key is the signer's, and that it uses the hash asked for.",
  );
}

/** The file around a signed element and its signature. */
export interface Frame {
  before: string;
  after: string;
}

export function plainFrame(root: string): Frame {
  return { before: `${DECLARATION}<${root}>${LAYOUT}`, after: `\n</${root}>\n` };
}

/** Signs an element that is already laid out. */
export async function signElement(
  signed: XmlElement,
  { before, after }: Frame,
  options: SigningOptions,
): Promise<string> {
  const signature = await signatureFor(signed, options.format ?? 'xmldsig', options.signer, identify(options));
  return before + writeXml(signed) + LAYOUT + writeXml(signature) + after;
}

/** The result is XML whatever `armor` says; `present` makes the text form. */
export async function seal(lic: XmlElement, frame: Frame, options: SigningOptions): Promise<SignedLicense> {
  const { format = 'xmldsig', dateOrder } = options;
  if (format !== 'xmldsig' && format !== 'simple') fail('invalid-option', 'The format must be xmldsig or simple.');
  const { keyId, verifier } = identify(options);
  const laidOut = layOut(lic, LAYOUT);
  const text = await signElement(laidOut, frame, options);

  // The text form is a third larger, and any stored license may be asked for in it.
  const { license, status, message } = await verifier.verify(text.length > 200_000 ? toPem('LICENSE', text) : text, {
    dateOrder,
  });
  if (status === 'bad-signature') refuseSignature();
  if (isFileFault(status)) fail(status, `Nothing was written, since an app would say: ${message}`);
  if (license?.xml !== signedText(laidOut, format)) refuseSignature();
  return { text, license, format, keyId };
}

export function sealWording(wording: Wording, options: SigningOptions): Promise<SignedLicense> {
  return seal(licElement(wording, options.format), plainFrame('license'), options);
}

export function present<T extends SignedLicense>(signed: T, { armor }: Pick<SigningOptions, 'armor'>): T {
  return armor ? { ...signed, text: toPem('LICENSE', signed.text) } : signed;
}
