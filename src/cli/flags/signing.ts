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
import { variable } from '../variables.js';
import { findPrivateKey, publicKeysIn, readPublicKeys, WEAK_KEY } from './keys.js';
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

/** A key that is named on the command line beats the variable. */
export function signerCommandOf({ signerCommand, key }: SigningValues): string | undefined {
  return signerCommand ?? (key === undefined ? variable('LICSIGN_SIGNER_COMMAND') : undefined);
}

async function publicKeyOfCommand(args: SigningValues): Promise<string> {
  const [inVariable] = args.publicKey ? [] : await publicKeysIn('LICSIGN_PUBLIC_KEY', args.allowWeakKey);
  return inVariable ?? (await readPublicKeys([required(args, 'publicKey')], args.allowWeakKey))[0]!;
}

async function signerOf(args: SigningValues): Promise<Signer> {
  const command = signerCommandOf(args);
  if (command) {
    refuseFlags(args, ['key', 'passphraseFile'], 'with --signer-command');
    return commandSigner({ command, publicKey: await publicKeyOfCommand(args), timeout: args.signerTimeout });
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

/**
 * Apps refuse all that a key made again by mistake signs. `named` has the ids of other keys that the vendor has named,
 * which shows that the change is meant.
 */
export async function newKeyWarning(ledger: Ledger, keyId: string, named: string[] = []): Promise<string | undefined> {
  const used = await storeOf(ledger).read(() => keyUsedInstead(keyId));
  if (!used || named.includes(used)) return undefined;
  return `Key ${keyId} has signed nothing in this ledger, which last used key ${used}. Apps that trust only that one refuse what this one signs. If the key was made by mistake, put the old pair back and run \`licsign reissue\`.`;
}

/** A dry run has no signer. */
export async function warnIfKeyIsNew(
  ledger: Ledger | undefined,
  { signer, allowWeakKey }: { signer?: Signer | undefined; allowWeakKey?: boolean | undefined },
): Promise<void> {
  const warning = ledger && signer && (await newKeyWarning(ledger, identify({ signer, allowWeakKey }).keyId));
  if (warning) warn(warning);
}

/** With a ledger, warns of a key that is new to it. */
export async function signingOptions(args: SigningValues, ledger?: Ledger): Promise<SigningOptions> {
  const options = { ...formOptions(args), signer: await signerOf(args) };
  await warnIfKeyIsNew(ledger, options);
  return options;
}
