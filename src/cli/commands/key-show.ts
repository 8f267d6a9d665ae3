import { describeKey } from '../../issuer/keys/export.js';
import { naming } from '../../issuer/messages/rewording.js';
import { command } from '../command.js';
import { ANY_KEY, eitherKey } from '../flags/keys.js';
import { JSON_OUTPUT } from '../flags/output.js';
import { PASSPHRASE, unlocking } from '../flags/passphrase.js';
import { jsonLine, printLine, printTable } from '../terminal.js';

export default command({
  summary: "Show a key's id and size",
  example: '--key keys/public.pem',
  flags: {
    Key: {
      ...ANY_KEY,
      ...PASSPHRASE,
    },
    Output: JSON_OUTPUT,
  },
  async run(args) {
    const { name, contents } = eitherKey(args.key);
    const key = await naming(name, () => describeKey(contents, unlocking(args)));
    if (args.json) printLine(jsonLine(key));
    else
      printTable([
        ['File', name],
        ['Key id', key.keyId],
        ['Algorithm', key.algorithm === 'rsa' ? 'RSA' : 'ECDSA P-256'],
        ['Size', `${key.bits} bits`],
      ]);
  },
});
