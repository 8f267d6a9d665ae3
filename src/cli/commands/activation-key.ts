import { activationKey } from '../../issuer/lifecycle/activation-key.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { printLine, say, warn } from '../terminal.js';
import { misuse } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: 'Print the key that a customer types to activate online',
  example: '1001',
  flags: {
    Key: {
      replace: { kind: 'switch', help: 'Make a new key; the old one and earlier links stop working' },
      endCopies: { kind: 'switch', help: 'With --replace: free all seats, and make the service refuse earlier files' },
    },
    Ledger: LEDGER,
    'Signing key, for --end-copies': SIGNER_FLAGS,
  },
  run(args) {
    const { replace, endCopies } = args;
    if (endCopies && !replace) misuse('--end-copies needs --replace, or the old key would fetch new copies.');
    return withLedger(args, async (ledger) => {
      const { license, revoked } = await ledger.promises.get(args.operand);
      if (revoked) warn(`License ${license.number} is revoked.`);
      if (license.product === undefined)
        warn('It names no product, so no app can activate it. Add one with `licsign renew --product`.');
      const signing = endCopies ? await signingOptions(args, ledger) : {};
      printLine(await activationKey(license.number, { ...signing, ledger, replace, endCopies }));
      if (endCopies) say(`The earlier files of license ${license.number} stop when they next reach the service.`);
    });
  },
});
