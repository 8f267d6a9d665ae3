import { digest, importKey } from '#crypto';
import { fromBinary } from '#platform';
import type { Bytes } from '../../format/bytes.js';
import { fail } from '../../format/errors.js';
import type { KeyType } from '../../format/signature/profile.js';
import { P256, readSpki } from '../../format/signature/public-key.js';
import type { PublicKeyInput } from '../../format/signature/public-key.js';
import type { PlatformKey } from '../crypto/types.js';

export interface PublicKey extends PlatformKey {
  type: KeyType;
  spki: Bytes;
  /** The one length that its signatures have. */
  signatureBytes: number;
}

const LEAST_RSA_BITS = 2048;
/** Two numbers of 256 bits. */
const ECDSA_SIGNATURE_BYTES = 64;

export async function loadPublicKey(input: PublicKeyInput, allowWeakKey?: boolean): Promise<PublicKey> {
  const binary = readSpki(input);
  const spki = fromBinary(binary);
  const type = binary.includes(P256) ? 'ecdsa' : 'rsa';
  let key: PlatformKey;
  try {
    key = await importKey(spki, type);
  } catch {
    if (!globalThis.crypto?.subtle) fail('no-crypto', 'WebCrypto is missing. Serve the page over HTTPS.');
    fail('bad-key', 'publicKey is not one RSA or P-256 public key. Pass the contents of public.pem, not its path.');
  }
  const { rsaBits } = key;
  if (rsaBits === undefined) return { ...key, type, spki, signatureBytes: ECDSA_SIGNATURE_BYTES };
  if (rsaBits < LEAST_RSA_BITS && !allowWeakKey) {
    fail('weak-key', `A ${rsaBits}-bit RSA key is too weak. Use a new key, or pass allowWeakKey.`);
  }
  return { ...key, type, spki, signatureBytes: Math.ceil(rsaBits / 8) };
}

export async function keyIdOf({ spki }: PublicKey): Promise<string> {
  const start = (await digest(256, spki)).slice(0, 8);
  return Array.from(start, (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join('');
}
