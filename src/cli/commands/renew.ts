import { renewLicense } from '../../issuer/lifecycle/renew.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, writeRecorded } from '../flags/output.js';
import { FORM_FLAGS, SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { TERM_FLAGS, termsOf } from '../flags/terms.js';
import { say } from '../terminal.js';

export default command({
  operands: 'NUMBER',
  summary: 'Sign a license anew with a later expiry or other terms',
  example: '1001 --days 365 --out renewed.xml',
  flags: {
    Terms: {
      days: { help: 'Add this many days to the expiry, or to today if it has passed' },
      ...TERM_FLAGS,
      remove: { kind: 'list', help: 'Drop a term, feature:NAME, field:NAME or user:NAME' },
    },
    Output: {
      ...FILE_OUTPUT,
      ...FORM_FLAGS,
    },
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      const { number } = ledger.get(args.operand).license;
      const changes = { ...(await termsOf(args)), remove: args.remove };
      checkOutput(args);
      const { text, license } = await renewLicense(number, changes, { ...(await signingOptions(args)), ledger });
      say(`Renewed license ${number}, expiry ${license.expiry}.`);
      writeRecorded(args, text, number);
    });
  },
});
