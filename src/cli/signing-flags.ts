import { commandSigner } from '../issuer/keys/command-signer.js';
import { loadSigner } from '../issuer/keys/signer.js';
import type { Signer } from '../issuer/keys/types.js';
import { naming } from '../issuer/messages/rewording.js';
import { identify } from '../issuer/signing/seal.js';
import type { SigningOptions } from '../issuer/signing/seal.js';
import type { Arguments } from './flags.js';
import { findPrivateKey, readPublicKeys } from './key-files.js';
import { currentSource, getPassphrase } from './secrets.js';
import { warn } from './terminal.js';
import { refuseFlags, required } from './usage.js';

async function signerOf(args: Arguments): Promise<Signer> {
  if (args.signerCommand) {
    refuseFlags(args, ['privateKey', 'passphraseFile'], 'with --signer-command');
    const [publicKey] = await readPublicKeys([required(args, 'publicKey')], args.allowWeakKey);
    return commandSigner({ command: args.signerCommand, publicKey: publicKey! });
  }
  refuseFlags(args, ['publicKey'], 'without --signer-command');
  const { name, contents } = findPrivateKey(args.privateKey);
  return naming(name, async () => {
    const signer = await loadSigner(contents, { passphrase: () => getPassphrase(currentSource(args)) });
    identify({ signer, allowWeakKey: args.allowWeakKey });
    return signer;
  });
}

/** All but the signer, for a dry run. */
export function formOptions({ format, armor, allowWeakKey, dateOrder }: Arguments): Omit<SigningOptions, 'signer'> {
  return { format, armor, allowWeakKey, dateOrder, onWarning: warn };
}

export async function signingOptions(args: Arguments): Promise<SigningOptions> {
  return { ...formOptions(args), signer: await signerOf(args) };
}
