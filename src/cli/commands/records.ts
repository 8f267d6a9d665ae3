// The ledger commands that sign nothing.
import { toPem } from '../../issuer/files/pem.js';
import type { Arguments } from '../flags.js';
import { withLedger } from '../ledger-flags.js';
import { writeOutput } from '../output.js';
import { jsonLine, printLine, printTable, say, warn } from '../terminal.js';
import { refuseFlags, required } from '../usage.js';
import { summaryOf } from './list.js';

export function get(args: Arguments): Promise<number | void> {
  const number = args.operands[0]!;
  if (args.history || args.json) refuseFlags(args, ['out', 'armor'], 'with --history or --json');
  return withLedger(args, (ledger) => {
    if (args.history) {
      const events = ledger.history(number);
      if (args.json) return events.forEach((event) => printLine(jsonLine(event)));
      return printTable([
        ['WHEN', 'EVENT', 'KEY', 'DETAIL'],
        ...events.map(({ at, kind, keyId, machine, reason }) => [at, kind, keyId ?? '', machine ?? reason ?? '']),
      ]);
    }
    const entry = ledger.get(number);
    if (entry.revoked) warn(`License ${number} is revoked.`);
    if (args.json) return printLine(jsonLine({ ...summaryOf(entry), text: entry.text }));
    return writeOutput(args, args.armor ? toPem('LICENSE', entry.text) : entry.text);
  });
}

export function revoke(args: Arguments): Promise<number | void> {
  const number = args.operands[0]!;
  if (args.undo) refuseFlags(args, ['reason'], 'with --undo');
  return withLedger(args, (ledger) => {
    const changed = args.undo ? ledger.unrevoke(number) : ledger.revoke(number, args.reason);
    if (!changed) say(`License ${number} ${args.undo ? 'is not revoked' : 'was revoked already'}. Nothing changed.`);
    else
      say(
        `License ${number} is ${args.undo ? 'no longer ' : ''}revoked. Apps learn of it from the next list: run \`licsign revocations\`.`,
      );
  });
}

export function deactivate(args: Arguments): Promise<number | void> {
  const number = args.operands[0]!;
  const machine = required(args, 'machine');
  return withLedger(args, (ledger) => {
    ledger.deactivate(number, machine);
    const { machines, license } = ledger.get(number);
    say(
      `Freed a seat. Seats taken: ${machines.length} of ${license.seats}. The copy on that machine works until it is removed or expires.`,
    );
  });
}
