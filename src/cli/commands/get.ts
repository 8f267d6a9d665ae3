import { toPem } from '../../issuer/files/pem.js';
import { notesOf } from '../../issuer/ledger/notes.js';
import { mailOf } from '../../issuer/ledger/outbox.js';
import { storeOf } from '../../issuer/ledger/store.js';
import { actorName, withInstant } from '../../issuer/ledger/story-words.js';
import { summaryOf } from '../../issuer/ledger/summary.js';
import { unforgotten } from '../../issuer/lifecycle/versions.js';
import { day } from '../../issuer/messages/readable.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { FILE_OUTPUT, JSON_OUTPUT, writeOutput } from '../flags/output.js';
import { ARMOR } from '../flags/signing.js';
import { historyLines, historyTable } from '../history.js';
import { jsonLine, printLine, printTable, say, warn } from '../terminal.js';
import { refuseFlags } from '../usage.js';

export default command({
  operands: 'NUMBER',
  summary: 'Get a license, or its history, from the ledger',
  example: '1001 --out license.xml',
  flags: {
    Output: {
      ...FILE_OUTPUT,
      ...ARMOR,
      history: { kind: 'switch', help: 'Print what changed, who did it, mail and notes, not the file' },
      ...JSON_OUTPUT,
    },
    Ledger: LEDGER,
  },
  run(args) {
    const number = args.operand;
    if (args.history || args.json) refuseFlags(args, ['out', 'armor'], 'with --history or --json');
    return withLedger(args, async (ledger) => {
      const store = storeOf(ledger);
      if (args.history) {
        if (!args.json) return printTable(await store.snapshot(() => historyTable(number)));
        return (await store.snapshot(() => historyLines(number))).forEach((line) => printLine(jsonLine(line)));
      }
      const entry = await ledger.promises.get(number);
      const notes = (await store.read(() => notesOf(entry.license.number))).map(withInstant);
      if (entry.revoked) warn(`License ${number} is revoked.`);
      if (args.json) {
        const mail = await store.read(() => mailOf(entry.license.number));
        return printLine(jsonLine({ ...summaryOf(entry), text: entry.text, notes, mail }));
      }
      for (const { at, by, text } of notes) say(`Note by ${actorName(by)}, ${day(at)}: ${text}`);
      unforgotten(entry);
      return writeOutput(args, args.armor ? toPem('LICENSE', entry.text) : entry.text);
    });
  },
});
