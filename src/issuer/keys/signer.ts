import { signerFor } from './key-signer.js';
import { readPrivateKey } from './private-key.js';
import type { KeyInput, Signer, UnlockOptions } from './types.js';

/** A signer for a private key file's contents. Load it once: unlocking is slow on purpose. */
export async function loadSigner(privateKey: KeyInput, options: UnlockOptions = {}): Promise<Signer> {
  return signerFor(await readPrivateKey(privateKey, options));
}
