import { seatOf } from '../../issuer/ledger/seats.js';
import { activateLicense } from '../../issuer/lifecycle/activate.js';
import { leaseLength } from '../../issuer/lifecycle/leases.js';
import { checkMachine } from '../../issuer/terms/machine.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, writeOutput } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { say } from '../terminal.js';
import { required } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: 'Take a seat and write a copy bound to a machine',
  example: '1001 --machine FINGERPRINT --out activated.xml',
  flags: {
    Seat: {
      machine: { help: "A machine's fingerprint, or the app's own id for it" },
      leaseDays: { help: "A longer lease than the license's own, for an air-gapped machine or a borrowed seat" },
    },
    Output: {
      ...FILE_OUTPUT,
      ...FORM_FLAGS,
    },
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    const machine = checkMachine(required(args, 'machine'));
    return withLedger(args, async (ledger) => {
      const entry = await ledger.promises.get(args.operand);
      const { license, machines } = entry;
      checkOutput(args, seatOf(machines, machine) !== undefined && leaseLength(entry) === undefined);
      const {
        text,
        license: copy,
        created,
        seatsTaken,
      } = await activateLicense(license.number, machine, {
        ...(await signingOptions(args, ledger)),
        ledger,
        leaseDays: args.leaseDays,
      });
      say(
        `${created ? 'Activated' : 'This machine already holds a seat of'} license ${license.number}. Seats taken: ${seatsTaken} of ${license.seats}.`,
      );
      if (copy.licenseExpiry) say(`This copy is a lease, which ends at ${copy.expiry}.`);
      writeOutput(args, text);
    });
  },
});
