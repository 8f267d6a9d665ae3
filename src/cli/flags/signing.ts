import { commandSigner } from '../../issuer/keys/command-signer.js';
import { loadSigner } from '../../issuer/keys/signer.js';
import type { Signer } from '../../issuer/keys/types.js';
import { keyUsedInstead } from '../../issuer/ledger/keys-used.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { naming } from '../../issuer/messages/rewording.js';
import { identify } from '../../issuer/signing/seal.js';
import type { SigningOptions } from '../../issuer/signing/seal.js';
import type { Values } from '../command.js';
import { warn } from '../terminal.js';
import { refuseFlags, required } from '../usage.js';
import { findPrivateKey, readPublicKeys, WEAK_KEY } from './keys.js';
import { PASSPHRASE, unlocking } from './passphrase.js';
import { DATE_ORDER } from './terms.js';

export const SIGNER_FLAGS = {
  key: { help: 'Private key file (default: LICSIGN_PRIVATE_KEY, then keys/private.pem)' },
  ...PASSPHRASE,
  signerCommand: { help: 'Shell command that signs standard input, in place of --key' },
  publicKey: { help: 'Public key that goes with --signer-command' },
  ...WEAK_KEY,
} as const;

export const ARMOR = {
  armor: { kind: 'switch', help: 'Write the text form, for mail and environment variables' },
} as const;

export const FORM_FLAGS = {
  format: { choices: ['xmldsig', 'simple'], help: 'Signature format (default: xmldsig, or the one the license has)' },
  ...ARMOR,
} as const;

export type SigningValues = Values<typeof SIGNER_FLAGS & typeof FORM_FLAGS & typeof DATE_ORDER> & {
  /** In milliseconds, for `--signer-command`. */
  signerTimeout?: number;
};

async function signerOf(args: SigningValues): Promise<Signer> {
  if (args.signerCommand) {
    refuseFlags(args, ['key', 'passphraseFile'], 'with --signer-command');
    const [publicKey] = await readPublicKeys([required(args, 'publicKey')], args.allowWeakKey);
    return commandSigner({ command: args.signerCommand, publicKey: publicKey!, timeout: args.signerTimeout });
  }
  refuseFlags(args, ['publicKey'], 'without --signer-command');
  const { name, contents } = findPrivateKey(args.key);
  return naming(name, async () => {
    const signer = await loadSigner(contents, unlocking(args));
    identify({ signer, allowWeakKey: args.allowWeakKey });
    return signer;
  });
}

/** All but the signer, for a dry run. */
export function formOptions({ format, armor, allowWeakKey, dateOrder }: SigningValues): Omit<SigningOptions, 'signer'> {
  return { format, armor, allowWeakKey, dateOrder, onWarning: warn };
}

/** Apps refuse all that a key made again by mistake signs. A dry run has no signer. */
export async function warnIfKeyIsNew(
  ledger: Ledger | undefined,
  { signer, allowWeakKey }: { signer?: Signer | undefined; allowWeakKey?: boolean | undefined },
  /** The ids of other keys that the vendor has named, which shows that the change is meant. */
  named: string[] = [],
): Promise<void> {
  if (!ledger || !signer) return;
  const store = storeOf(ledger);
  const { keyId } = identify({ signer, allowWeakKey });
  const used = await store.read(() => keyUsedInstead(keyId));
  if (!used || named.includes(used)) return;
  warn(
    `Key ${keyId} has signed nothing in this ledger, which last used key ${used}. Apps that trust only that one refuse what this one signs. If the key was made by mistake, put the old pair back and run \`licsign reissue\`.`,
  );
}

/** With a ledger, warns of a key that is new to it. */
export async function signingOptions(args: SigningValues, ledger?: Ledger): Promise<SigningOptions> {
  const options = { ...formOptions(args), signer: await signerOf(args) };
  await warnIfKeyIsNew(ledger, options);
  return options;
}
