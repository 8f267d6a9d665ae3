import { backUpLedger } from '../../issuer/ledger/backup.js';
import { noteBackup } from '../../issuer/ledger/last-backup.js';
import { storeOf } from '../../issuer/ledger/store.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { irreplaceableKind, refuseIrreplaceable } from '../flags/output.js';
import { counted, say, warn } from '../terminal.js';
import { misuse, required } from '../usage.js';

export default command({
  summary: 'Write a checked copy of the ledger, even while it is in use',
  example: '--out backups/licenses-2030-12-31.db',
  flags: {
    Output: { out: { help: 'File to write' }, force: { kind: 'switch', help: 'Replace an earlier backup' } },
    Ledger: LEDGER,
  },
  run(args) {
    const out = required(args, 'out');
    if (out === '-') misuse('A backup cannot go to standard output. Name a file.');
    if (args.force && irreplaceableKind(out) === 'private key') refuseIrreplaceable(out, 'private key');
    return withLedger(args, async (ledger) => {
      const { licenses, revoked } = await backUpLedger(ledger, out, { force: args.force, onWarning: warn });
      // A ledger on a failing disk may take no note, and its backup counts all the same.
      await storeOf(ledger)
        .write(noteBackup)
        .catch((error: Error) => warn(`The backup's time was not noted: ${error.message}`));
      say(`Wrote ${out}, with ${counted(licenses, 'license')} and ${counted(revoked, 'revocation')}.`);
      say("Keep it private: it holds customers' data and activation keys, though not your signing key.");
    });
  },
});
