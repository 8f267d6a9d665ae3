import { isOnPostgres, ledgerLocation, ledgerName } from '../../issuer/ledger/location.js';
import { restoreLedger } from '../../issuer/ledger/restore.js';
import { listed } from '../../issuer/messages/listed.js';
import { command } from '../command.js';
import { LEDGER } from '../flags/ledger.js';
import { irreplaceableKind, refuseIrreplaceable } from '../flags/output.js';
import { counted, say, warn } from '../terminal.js';

export default command({
  operands: 'FILE',
  summary: 'Check a backup and restore the ledger from it, keeping what it replaces',
  example: 'backups/licenses-2030-12-31.db',
  flags: { Ledger: LEDGER },
  async run(args) {
    const location = ledgerLocation(args.ledger);
    const name = ledgerName(location);
    if (!isOnPostgres(location) && irreplaceableKind(location) === 'private key')
      refuseIrreplaceable(name, 'private key');
    const { licenses, revoked, kept, changedSince } = await restoreLedger(args.operand, location);
    say(`Restored ${name}, with ${counted(licenses, 'license')} and ${counted(revoked, 'revocation')}.`);
    if (kept) say(`What it replaced is kept as ${kept}.`);
    if (changedSince.length > 0) warn(`The backup lacks later changes to: ${listed(changedSince)}.`);
    say(
      'Take back licenses and lists signed since the backup with `licsign import`, and repeat any later `licsign forget`.',
    );
    say(
      'If you run the service, later activation keys, lease rules and shop events are lost too. Have your shop send those events again.',
    );
    say('Tokens are never taken from a backup. If the ledger was lost, make new ones with `licsign token add`.');
  },
});
