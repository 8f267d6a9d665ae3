import { encryptLicense, MAX_PLAIN_BYTES } from '../../issuer/encryption/encrypt.js';
import { readWhole } from '../../issuer/files/disk.js';
import { command } from '../command.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import { currentSource, getPassphrase, PASSPHRASE } from '../flags/passphrase.js';

export default command({
  operands: 'FILE',
  summary: 'Protect a file with a passphrase',
  example: 'license.xml --out secret.xml',
  ignoresEnvFile: true,
  flags: {
    Passphrase: PASSPHRASE,
    Output: FILE_OUTPUT,
  },
  async run(args) {
    const plain = readWhole(args.operand, MAX_PLAIN_BYTES);
    checkOutput(args);
    writeOutput(args, await encryptLicense(plain, await getPassphrase(currentSource(args), { confirm: true })));
  },
});
