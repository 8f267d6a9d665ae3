import { toPem } from '../../issuer/files/pem.js';
import { summaryOf } from '../../issuer/ledger/summary.js';
import { unforgotten } from '../../issuer/lifecycle/versions.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { FILE_OUTPUT, JSON_OUTPUT, writeOutput } from '../flags/output.js';
import { ARMOR } from '../flags/signing.js';
import { jsonLine, printLine, printTable, warn } from '../terminal.js';
import { refuseFlags } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: 'Get a license, or its history, from the ledger',
  example: '1001 --out license.xml',
  flags: {
    Output: {
      ...FILE_OUTPUT,
      ...ARMOR,
      history: { kind: 'switch', help: 'Print what happened to the license, not its file' },
      ...JSON_OUTPUT,
    },
    Ledger: LEDGER,
  },
  run(args) {
    const number = args.operand;
    if (args.history || args.json) refuseFlags(args, ['out', 'armor'], 'with --history or --json');
    return withLedger(args, async (ledger) => {
      if (args.history) {
        const events = await ledger.promises.history(number);
        if (args.json) return events.forEach((event) => printLine(jsonLine(event)));
        return printTable([
          ['WHEN', 'EVENT', 'KEY', 'DETAIL'],
          ...events.map(({ at, kind, keyId, machine, reason }) => [
            at,
            kind,
            keyId ?? '',
            [machine, reason].filter(Boolean).join(kind === 'reuse' ? ', the seat of ' : ', '),
          ]),
        ]);
      }
      const entry = await ledger.promises.get(number);
      if (entry.revoked) warn(`License ${number} is revoked.`);
      if (args.json) return printLine(jsonLine({ ...summaryOf(entry), text: entry.text }));
      unforgotten(entry);
      return writeOutput(args, args.armor ? toPem('LICENSE', entry.text) : entry.text);
    });
  },
});
