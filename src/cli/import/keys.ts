// Taking files back signs nothing, so the private key stays locked for as long as the public one will do.
import { existsSync } from 'node:fs';
import { LicsignError } from '../../format/errors.js';
import { loadSigner } from '../../issuer/keys/signer.js';
import type { Signer } from '../../issuer/keys/types.js';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import {
  DEFAULT_PRIVATE_KEY,
  DEFAULT_PUBLIC_KEY,
  findPrivateKey,
  hasKeyInVariable,
  readPublicKeys,
} from '../flags/keys.js';
import { currentSource, storedPassphrase } from '../flags/passphrase.js';
import { formOptions, signerCommandOf, signingOptions } from '../flags/signing.js';
import type { SigningValues } from '../flags/signing.js';

export interface VendorKeys {
  /** Asks for the passphrase once at most. */
  unlocked(): Promise<SigningOptions>;
  /** Its signer unlocks the key at the first signature, if keys/public.pem can speak for it until then. */
  locked(): Promise<SigningOptions>;
}

function namesKey(args: SigningValues): boolean {
  return Boolean(signerCommandOf(args) ?? args.publicKey ?? args.key) || hasKeyInVariable();
}

function usesDefaultPair(args: SigningValues): boolean {
  return !namesKey(args) && existsSync(DEFAULT_PUBLIC_KEY);
}

export function hasKey(args: SigningValues): boolean {
  return namesKey(args) || existsSync(DEFAULT_PUBLIC_KEY) || existsSync(DEFAULT_PRIVATE_KEY);
}

export function vendorKeys(args: SigningValues): VendorKeys {
  let loaded: Promise<SigningOptions> | undefined;
  const unlocked = (): Promise<SigningOptions> => (loaded ??= signingOptions(args));
  const locked = async (): Promise<SigningOptions> => {
    if (!usesDefaultPair(args)) return unlocked();
    const [publicKey = ''] = await readPublicKeys([DEFAULT_PUBLIC_KEY], args.allowWeakKey);
    const signer: Signer = { publicKey, sign: async (data, hash) => (await unlocked()).signer.sign(data, hash) };
    return { ...formOptions(args), signer };
  };
  return { unlocked, locked };
}

/** The vendor's public key, if it can be had without asking for anything. A dry run works without one. */
export async function ownKeyIfAtHand(args: SigningValues): Promise<string | undefined> {
  try {
    if (signerCommandOf(args) || usesDefaultPair(args)) return (await vendorKeys(args).locked()).signer.publicKey;
    const passphrase = storedPassphrase(currentSource(args));
    return (await loadSigner(findPrivateKey(args.key).contents, { passphrase })).publicKey;
  } catch (error) {
    if (error instanceof LicsignError) return undefined;
    throw error;
  }
}
