import { MAX_ENCRYPTED_BYTES } from '../../format/encrypted-file.js';
import { encryptLicense, MAX_PLAIN_BYTES } from '../../issuer/encryption/encrypt.js';
import { readWhole } from '../../issuer/files/disk.js';
import { naming } from '../../issuer/messages/rewording.js';
import { decryptLicense } from '../../verifier/index.js';
import type { Arguments } from '../flags.js';
import { checkOutput, OWNER_ONLY, writeOutput } from '../output.js';
import { currentSource, getPassphrase } from '../secrets.js';

export async function encrypt(args: Arguments): Promise<void> {
  const plain = readWhole(args.operands[0]!, MAX_PLAIN_BYTES);
  checkOutput(args);
  writeOutput(args, await encryptLicense(plain, await getPassphrase(currentSource(args), { confirm: true })));
}

export async function decrypt(args: Arguments): Promise<void> {
  const file = args.operands[0]!;
  const encrypted = readWhole(file, MAX_ENCRYPTED_BYTES);
  checkOutput(args);
  const passphrase = await getPassphrase(currentSource(args));
  writeOutput(args, await naming(file, () => decryptLicense(encrypted, passphrase)), OWNER_ONLY);
}
