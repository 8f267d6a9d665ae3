import { customerLink } from '../../issuer/lifecycle/customer-link.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { PUBLIC_URL } from '../flags/terms.js';
import { printLine } from '../terminal.js';
import { durationFlag } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: "Print a link to the customer's page for a license",
  example: '1001 --public-url https://licenses.example.com --valid 7d',
  flags: {
    Link: { ...PUBLIC_URL, valid: { help: 'How long it works: a number and s, m, h or d (default: 7d)' } },
    Ledger: LEDGER,
  },
  run(args) {
    const validFor = durationFlag(args, 'valid');
    return withLedger(args, async (ledger) =>
      printLine(await customerLink(args.operand, { ledger, publicUrl: args.publicUrl, validFor })),
    );
  },
});
