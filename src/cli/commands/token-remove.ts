import { storeOf } from '../../issuer/ledger/store.js';
import { removeToken } from '../../issuer/ledger/tokens.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { say } from '../terminal.js';

export default command({
  operands: 'NAME',
  summary: 'End a token, and every sign-in made with it',
  example: 'ann',
  flags: { Ledger: LEDGER },
  run(args) {
    return withLedger(args, async (ledger) => {
      await storeOf(ledger).write(() => removeToken(args.operand));
      say(`${args.operand}'s token and its sign-ins have ended. The name stays in the history of licenses.`);
    });
  },
});
