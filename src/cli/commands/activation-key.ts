import { activationKey } from '../../issuer/ledger/activation-keys.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { printLine, warn } from '../terminal.js';

export default command({
  operands: 'NUMBER',
  summary: 'Print the key that a customer types to activate online',
  example: '1001',
  flags: {
    Key: { replace: { kind: 'switch', help: 'Make a new key; the old one and earlier links stop working' } },
    Ledger: LEDGER,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      const { license, revoked } = ledger.get(args.operand);
      if (revoked) warn(`License ${license.number} is revoked.`);
      if (license.product === undefined)
        warn('It names no product, so no app can activate it. Add one with `licsign renew --product`.');
      printLine(await activationKey(license.number, { ledger, replace: args.replace }));
    });
  },
});
