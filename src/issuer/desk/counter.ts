import type { Verifier } from '../../verifier/index.js';
import type { Config } from '../config/types.js';
import { Store } from '../ledger/store.js';
import type { SigningOptions } from '../signing/seal.js';

/** What the desk's rules work with. */
export interface Counter {
  store: Store;
  signing: SigningOptions;
  config: Config;
  publicUrl: string | undefined;
  /** Trusts the signer's key, and those from before a rotation. */
  verifier: Verifier;
}
