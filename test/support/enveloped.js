import { SignedXml } from 'xml-crypto';

/** Signs as .NET's SignedXml does by default. */
export function signEnveloped(xml, privateKey) {
  const canonicalizationAlgorithm = 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315';
  const signer = new SignedXml({
    privateKey,
    canonicalizationAlgorithm,
    signatureAlgorithm: 'http://www.w3.org/2000/09/xmldsig#rsa-sha1',
  });
  const transforms = ['http://www.w3.org/2000/09/xmldsig#enveloped-signature', canonicalizationAlgorithm];
  signer.addReference({
    xpath: '/*',
    isEmptyUri: true,
    transforms,
    digestAlgorithm: 'http://www.w3.org/2000/09/xmldsig#sha1',
  });
  signer.computeSignature(xml);
  return signer.getSignedXml();
}
