// The ledger commands that sign.
import { seatOf } from '../../issuer/ledger/ledger.js';
import { activateLicense } from '../../issuer/lifecycle/activate.js';
import { reissueLicenses } from '../../issuer/lifecycle/reissue.js';
import { renewLicense } from '../../issuer/lifecycle/renew.js';
import { signRevocations } from '../../issuer/signing/revocation-list.js';
import { checkMachine } from '../../issuer/terms/machine.js';
import type { Arguments } from '../flags.js';
import { withLedger } from '../ledger-flags.js';
import { checkOutput, writeOutput, writeRecorded } from '../output.js';
import { withProgress } from '../progress.js';
import { signingOptions } from '../signing-flags.js';
import { termsOf } from '../term-flags.js';
import { counted, say } from '../terminal.js';
import { required } from '../usage.js';

export function renew(args: Arguments): Promise<number | void> {
  return withLedger(args, async (ledger) => {
    const { number } = ledger.get(args.operands[0]!).license;
    const changes = { ...(await termsOf(args)), remove: args.remove };
    checkOutput(args);
    const { text, license } = await renewLicense(number, changes, { ...(await signingOptions(args)), ledger });
    say(`Renewed license ${number}, expiry ${license.expiry}.`);
    writeRecorded(args, text, number);
  });
}

export function activate(args: Arguments): Promise<number | void> {
  const machine = checkMachine(required(args, 'machine'));
  return withLedger(args, async (ledger) => {
    const { license, machines } = ledger.get(args.operands[0]!);
    checkOutput(args, seatOf(machines, machine) !== undefined);
    const { text, created, seatsTaken } = await activateLicense(license.number, machine, {
      ...(await signingOptions(args)),
      ledger,
    });
    say(
      `${created ? 'Activated' : 'This machine already holds a seat of'} license ${license.number}. Seats taken: ${seatsTaken} of ${license.seats}.`,
    );
    writeOutput(args, text);
  });
}

export function reissue(args: Arguments): Promise<number | void> {
  const job = { out: required(args, 'outFolder'), product: args.product, force: args.force };
  return withLedger(args, async (ledger) => {
    const options = await signingOptions(args);
    const { licenses, activatedCopies, revoked } = await withProgress((onProgress) =>
      reissueLicenses({ ...job, ...options, ledger, onProgress }),
    );
    say(
      `Wrote ${counted(licenses, 'license')} and ${counted(activatedCopies, 'activation')} into ${job.out}; left out ${revoked} revoked.`,
    );
  });
}

export function revocations(args: Arguments): Promise<number | void> {
  return withLedger(args, async (ledger) => {
    checkOutput(args);
    const numbers = ledger.revokedNumbers();
    const list = await signRevocations(numbers, await signingOptions(args));
    say(`The list holds ${counted(numbers.length, 'number')}.`);
    writeOutput(args, list);
  });
}
