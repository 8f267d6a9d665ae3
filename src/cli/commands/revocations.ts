import { signRevocations } from '../../issuer/signing/revocation-list.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import { SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { counted, say } from '../terminal.js';

export default command({
  summary: 'Write the signed list of revoked numbers',
  example: '--out revocations.xml',
  flags: {
    Output: FILE_OUTPUT,
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      checkOutput(args);
      const numbers = ledger.revokedNumbers();
      const list = await signRevocations(numbers, await signingOptions(args));
      say(`The list holds ${counted(numbers.length, 'number')}.`);
      writeOutput(args, list);
    });
  },
});
