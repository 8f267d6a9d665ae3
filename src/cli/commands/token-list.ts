import { storeOf } from '../../issuer/ledger/store.js';
import { allTokens } from '../../issuer/ledger/tokens.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { JSON_OUTPUT } from '../flags/output.js';
import { jsonLine, printLine, printTable, say } from '../terminal.js';

export default command({
  summary: 'List the names that have a token',
  example: '--json',
  flags: { Output: JSON_OUTPUT, Ledger: LEDGER },
  run(args) {
    return withLedger(args, async (ledger) => {
      const tokens = (await storeOf(ledger).read(allTokens)).map((token) => ({
        ...token,
        createdAt: new Date(token.createdAt).toISOString(),
      }));
      if (args.json) return tokens.forEach((token) => printLine(jsonLine(token)));
      if (tokens.length === 0) return say('The ledger has no token. Make one with `licsign token add NAME`.');
      return printTable([
        ['NAME', 'ACCESS', 'MADE'],
        ...tokens.map(({ name, readOnly, createdAt }) => [name, readOnly ? 'read-only' : 'full', createdAt]),
      ]);
    });
  },
});
