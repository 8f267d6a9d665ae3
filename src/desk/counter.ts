import type { Config } from '../issuer/config/types.js';
import type { Store } from '../issuer/ledger/store.js';
import type { SigningOptions } from '../issuer/signing/seal.js';
import type { Verifier } from '../verifier/index.js';

/** What the desk's rules work with. */
export interface Counter {
  store: Store;
  signing: SigningOptions;
  config: Config;
  publicUrl: string | undefined;
  /** Trusts the signer's key, and those from before a rotation. */
  verifier: Verifier;
}
