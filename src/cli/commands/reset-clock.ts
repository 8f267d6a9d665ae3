import { resetClock } from '../../issuer/lifecycle/reset-clock.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { say } from '../terminal.js';

export default command({
  operands: 'NUMBER',
  summary: 'Write a copy that clears clock-rollback for a customer',
  example: '1001 --out license.xml',
  flags: {
    Seat: { machine: { help: 'Whose activated copy to write, when several machines hold a seat' } },
    Output: { ...FILE_OUTPUT, ...FORM_FLAGS },
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      const { number } = (await ledger.promises.get(args.operand)).license;
      checkOutput(args);
      const { text } = await resetClock(number, {
        ...(await signingOptions(args, ledger)),
        ledger,
        machine: args.machine,
      });
      say(`Signed license ${number} anew, with the same terms. The customer sets the clock right, then installs it.`);
      writeOutput(args, text);
    });
  },
});
