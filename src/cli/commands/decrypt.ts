import { MAX_ENCRYPTED_BYTES } from '../../format/encrypted-file.js';
import { OWNER_ONLY, readWhole } from '../../issuer/files/disk.js';
import { naming } from '../../issuer/messages/rewording.js';
import { decryptLicense } from '../../verifier/index.js';
import { command } from '../command.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import { currentSource, getPassphrase, PASSPHRASE } from '../flags/passphrase.js';

export default command({
  operands: 'FILE',
  summary: 'Open an encrypted file',
  example: 'secret.xml --out license.xml',
  ignoresEnvFile: true,
  flags: {
    Passphrase: PASSPHRASE,
    Output: FILE_OUTPUT,
  },
  async run(args) {
    const file = args.operand;
    const encrypted = readWhole(file, MAX_ENCRYPTED_BYTES);
    checkOutput(args);
    const passphrase = await getPassphrase(currentSource(args));
    writeOutput(args, await naming(file, () => decryptLicense(encrypted, passphrase)), OWNER_ONLY);
  },
});
