import { LicsignError, reword } from '../../format/errors.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { say } from '../terminal.js';
import { refuseFlags } from '../usage.js';

async function revoke(
  ledger: Ledger,
  number: string,
  { reason, force }: { reason?: string; force?: boolean },
): Promise<boolean> {
  try {
    return await ledger.promises.revoke(number, reason, { force });
  } catch (error) {
    if (!(error instanceof LicsignError) || error.code !== 'unknown-number') throw error;
    reword(error, `${error.message} To revoke it all the same, pass --force.`);
  }
}

export default command({
  operands: 'NUMBER',
  summary: 'Mark a license as revoked in the ledger',
  example: '1001 --reason refunded',
  flags: {
    Revocation: {
      reason: { help: 'Why; kept in the ledger only' },
      undo: { kind: 'switch', help: 'Take a revocation back' },
      force: { kind: 'switch', help: 'Revoke a number that the ledger does not have' },
    },
    Ledger: LEDGER,
  },
  run(args) {
    const number = args.operand;
    if (args.undo) refuseFlags(args, ['reason'], 'with --undo');
    return withLedger(args, async (ledger) => {
      const changed = await (args.undo ? ledger.promises.unrevoke(number) : revoke(ledger, number, args));
      if (!changed) say(`License ${number} ${args.undo ? 'is not revoked' : 'was revoked already'}. Nothing changed.`);
      else
        say(
          `License ${number} is ${args.undo ? 'no longer ' : ''}revoked. Apps learn of it from the service, or from the next list: run \`licsign revocations\`.`,
        );
    });
  },
});
