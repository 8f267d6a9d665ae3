import { storeOf } from '../../issuer/ledger/store.js';
import { addToken } from '../../issuer/ledger/tokens.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { printLine, say } from '../terminal.js';

export default command({
  operands: 'NAME',
  summary: 'Print a new token for the dashboard and the admin API, once',
  example: 'ann',
  flags: {
    Token: { readOnly: { kind: 'switch', help: 'It can change nothing, and sees no activation key, link or file' } },
    Ledger: LEDGER,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      printLine(await storeOf(ledger).write(() => addToken(args.operand, args.readOnly ?? false)));
      say(`This is ${args.operand}'s token. It works at once, and cannot be shown again.`);
    });
  },
});
