import { createHash, createHmac, createPrivateKey, randomBytes } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import forge from 'node-forge';
import { fail } from '../../format/errors.js';
import { explicit, fromDer, integer, nothing, octets, oid, sequence, set, toDer } from './der.js';
import type { Asn1 } from './der.js';
import { encryptedPrivateKeyInfo } from './pkcs8.js';
import { firstThatReads } from './public-key.js';

const DATA = '1.2.840.113549.1.7.1';
const SHROUDED_KEY_BAG = '1.2.840.113549.1.12.10.1.2';
const CERTIFICATE_BAG = '1.2.840.113549.1.12.10.1.3';
const X509_CERTIFICATE = '1.2.840.113549.1.9.22.1';
const LOCAL_KEY_ID = '1.2.840.113549.1.9.21';
const SHA256 = '2.16.840.1.101.3.4.2.1';

// Lower than for PEM files, since Windows and .NET cap the count that they accept in a PKCS#12 file.
const PKCS12_ITERATIONS = 100_000;

/** The encrypted key, wherever it lies among the file's nested octet strings. */
function findKeyBag({ type, value }: Asn1): Asn1 | undefined {
  if (typeof value === 'string') {
    const nested = type === forge.asn1.Type.OCTETSTRING && firstThatReads(() => fromDer(Buffer.from(value, 'latin1')));
    return nested ? findKeyBag(nested) : undefined;
  }
  const [first, second] = value;
  if (first?.value === oid(SHROUDED_KEY_BAG).value) return second?.value[0] as Asn1;
  return value.map(findKeyBag).find(Boolean);
}

function noKey(): never {
  fail('bad-key', 'The PKCS#12 file holds no private key.');
}

/** Undefined when the passphrase is wrong or the file holds no key. */
export function readPkcs12(der: Buffer, passphrase: string): KeyObject | undefined {
  return firstThatReads(
    () =>
      createPrivateKey({ key: toDer(findKeyBag(fromDer(der)) ?? noKey()), format: 'der', type: 'pkcs8', passphrase }),
    // For RC2, which OpenSSL 3 no longer has, and for keys inside an encrypted part.
    () => {
      const bags = forge.pkcs12
        .pkcs12FromAsn1(fromDer(der), false, passphrase)
        .safeContents.flatMap(({ safeBags }) => safeBags);
      const { key, asn1 } = bags.find((bag) => 'key' in bag) ?? noKey();
      const info = key ? forge.pki.wrapRsaPrivateKey(forge.pki.privateKeyToAsn1(key)) : asn1;
      return createPrivateKey({ key: toDer(info), format: 'der', type: 'pkcs8' });
    },
  );
}

/** The platform's SHA-256 in the shape that node-forge's PKCS#12 key derivation takes. */
function platformSha256(): forge.md.MessageDigest {
  let hash = createHash('sha256');
  return {
    digestLength: 32,
    blockLength: 64,
    start: () => (hash = createHash('sha256')),
    update: (binary: string) => hash.update(binary, 'latin1'),
    digest: () => forge.util.createBuffer(hash.digest().toString('latin1')),
  } as unknown as forge.md.MessageDigest;
}

/** node-forge's own writer takes RSA keys only. */
export async function writePkcs12(key: KeyObject, certificate: Buffer, passphrase: string): Promise<Buffer> {
  const data = (content: Asn1): Asn1 => sequence(oid(DATA), explicit(octets(toDer(content))));
  const pairing = set(sequence(oid(LOCAL_KEY_ID), set(octets(createHash('sha256').update(certificate).digest()))));
  const bag = (kind: string, content: Asn1): Asn1 => data(sequence(sequence(oid(kind), explicit(content), pairing)));
  const contents = sequence(
    bag(CERTIFICATE_BAG, sequence(oid(X509_CERTIFICATE), explicit(octets(certificate)))),
    bag(SHROUDED_KEY_BAG, await encryptedPrivateKeyInfo(key, passphrase, PKCS12_ITERATIONS)),
  );

  const salt = randomBytes(16);
  const macKey = forge.pkcs12.generateKey(
    passphrase,
    forge.util.createBuffer(salt.toString('latin1')),
    3,
    PKCS12_ITERATIONS,
    32,
    platformSha256(),
  );
  const mac = createHmac('sha256', Buffer.from(macKey.getBytes(), 'latin1')).update(toDer(contents)).digest();
  const macData = sequence(
    sequence(sequence(oid(SHA256), nothing()), octets(mac)),
    octets(salt),
    integer(PKCS12_ITERATIONS),
  );
  return toDer(sequence(integer(3), data(contents), macData));
}
