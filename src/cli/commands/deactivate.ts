import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { say } from '../terminal.js';
import { required } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: "Free a machine's seat",
  example: '1001 --machine FINGERPRINT',
  flags: {
    Seat: {
      machine: { help: "A machine's fingerprint, or the app's own id for it" },
    },
    Ledger: LEDGER,
  },
  run(args) {
    const number = args.operand;
    const machine = required(args, 'machine');
    return withLedger(args, async (ledger) => {
      await ledger.promises.deactivate(number, machine);
      const { machines, license, floatingMinutes } = await ledger.promises.get(number);
      const fate = floatingMinutes
        ? 'An app that is still running takes a floating seat again at its next renewal.'
        : 'The copy on that machine works until it checks in with the service, is removed or expires.';
      say(`Freed a seat. Seats taken: ${machines.length} of ${license.seats}. ${fate}`);
    });
  },
});
