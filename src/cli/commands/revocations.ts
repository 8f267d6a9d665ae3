import { existsSync } from 'node:fs';
import { errorCode } from '../../format/errors.js';
import { MAX_LIST_BYTES } from '../../format/text.js';
import { readStart } from '../../issuer/files/disk.js';
import { inspectRevocations } from '../../issuer/inspection/revocation-list.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { signRevocations } from '../../issuer/signing/revocation-list.js';
import { listed } from '../../issuer/messages/listed.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, keepCopy, writeOutput } from '../flags/output.js';
import { SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { counted, say, warn } from '../terminal.js';

function wasUndone(ledger: Ledger, number: string): boolean {
  try {
    return ledger.history(number).some(({ kind }) => kind === 'unrevoke');
  } catch (error) {
    if (errorCode(error) === 'unknown-number') return false;
    throw error;
  }
}

/** After a restore, the list that is being replaced may be the only record of a revocation. */
async function reportDropped(file: string, numbers: string[], ledger: Ledger): Promise<void> {
  const earlier = await inspectRevocations(readStart(file, MAX_LIST_BYTES)).catch(() => undefined);
  const staying = new Set(numbers);
  const dropped = earlier?.numbers.filter((number) => !staying.has(number)) ?? [];
  if (dropped.length === 0) return;
  warn(`The new list drops ${listed(dropped)}, which ${file} revoked.`);
  const unexplained = dropped.filter((number) => !wasUndone(ledger, number));
  if (unexplained.length === 0) return;
  const kept = keepCopy(file);
  warn(
    `The ledger has no undo for ${listed(unexplained)}, as after a restore. To revoke them again, run \`licsign import ${kept}\`, which is the old list, and then this command.`,
  );
}

export default command({
  summary: 'Write the signed list of revoked numbers',
  example: '--out revocations.xml',
  flags: {
    Output: FILE_OUTPUT,
    Ledger: LEDGER,
    'Signing key': SIGNER_FLAGS,
  },
  run(args) {
    return withLedger(args, async (ledger) => {
      checkOutput(args);
      const numbers = ledger.revokedNumbers();
      const list = await signRevocations(numbers, await signingOptions(args, ledger));
      say(`The list holds ${counted(numbers.length, 'number')}.`);
      if (args.out && existsSync(args.out)) await reportDropped(args.out, numbers, ledger);
      writeOutput(args, list);
    });
  },
});
