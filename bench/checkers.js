// Each rival imports its code and the key, then gives a function that checks the license once.

export const RAW = 'raw crypto.verify';
export const RAW_PACKAGE = 'a package of the raw call alone';

const checkerOf =
  (entry) =>
  async ({ publicKey, xml }) => {
    const { createVerifier } = await import(entry);
    const verifier = createVerifier({ publicKey, product: 'Atlas' });
    return async () => (await verifier.verify(xml)).valid;
  };

export const RELEASE_CHECKERS = {
  'last release': checkerOf('licsign-last/verifier'),
  today: checkerOf('licsign/verifier'),
};

export const CHECKERS = {
  async [RAW]({ publicKey, signed, signature }) {
    const { createPublicKey, verify } = await import('node:crypto');
    const [key, data, bytes] = [createPublicKey(publicKey), Buffer.from(signed), Buffer.from(signature, 'base64')];
    return () => verify('sha256', data, key, bytes);
  },

  async [RAW_PACKAGE]({ publicKey, signed, signature }) {
    const { checker } = await import('raw-call');
    return checker(publicKey, signed, signature);
  },

  licsign: checkerOf('licsign/verifier'),

  'licsign, simple format': ({ publicKey, simple }) => CHECKERS.licsign({ publicKey, xml: simple }),

  async 'licsign checkLicense'({ publicKey, path }) {
    const { checkLicense } = await import('licsign/verifier/node');
    return async () => (await checkLicense({ publicKey, product: 'Atlas', path })).valid;
  },

  async jose({ publicKey, jwt }) {
    const { importSPKI, jwtVerify } = await import('jose');
    const key = await importSPKI(publicKey, 'RS256');
    return async () => (await jwtVerify(jwt, key)).payload.product === 'Atlas';
  },

  async 'xml-crypto + fast-xml-parser'({ publicKey, xml }) {
    const { createPublicKey } = await import('node:crypto');
    const { DOMParser } = await import('@xmldom/xmldom');
    const { SignedXml } = await import('xml-crypto');
    const { XMLParser } = await import('fast-xml-parser');
    const [publicCert, parser] = [createPublicKey(publicKey), new XMLParser({ parseTagValue: false })];
    // The steps of xml-crypto's README: parse, find the signature, check, read what was signed.
    return () => {
      const signed = new SignedXml({ publicCert });
      signed.loadSignature(signed.findSignatures(new DOMParser().parseFromString(xml, 'text/xml'))[0]);
      return (
        signed.checkSignature(xml) && new Date(parser.parse(signed.getSignedReferences()[0]).lic.expiry) > Date.now()
      );
    };
  },
};

/** Without the platform's cryptography. Both read the key on each call, as `verifyLicenseSync` must. */
export const PORTABLE_CHECKERS = {
  async 'node-forge, the RSA check alone'({ publicKey, signed, signature }) {
    const { default: forge } = await import('node-forge');
    return () => {
      const digest = forge.md.sha256.create().update(signed, 'utf8').digest().bytes();
      return forge.pki.publicKeyFromPem(publicKey).verify(digest, forge.util.decode64(signature));
    };
  },

  async 'licsign portable, the whole check'({ publicKey, xml }) {
    const { verifyLicenseSync } = await import('licsign/verifier/portable');
    return () => verifyLicenseSync(xml, { publicKey, product: 'Atlas' }).valid;
  },
};

/** The license is the last in revocations.xml, so only a check that read the whole list passes. */
const withList =
  (entry) =>
  async ({ publicKey, xml }) => {
    const { createVerifier } = await import(entry);
    const revocations = process.getBuiltinModule('node:fs').readFileSync('revocations.xml');
    const verifier = createVerifier({ publicKey, product: 'Atlas', revocations });
    return async () => (await verifier.verify(xml)).status === 'revoked';
  };

export const LIST_CHECKERS = {
  'licsign 0.1.0': withList('licsign-released/verifier'),
  'licsign today': withList('licsign/verifier'),
};
