import { existsSync } from 'node:fs';
import { MAX_LIST_BYTES } from '../../format/text.js';
import { readStart } from '../../issuer/files/disk.js';
import { inspectRevocations } from '../../issuer/inspection/revocation-list.js';
import { lastRevocation } from '../../issuer/ledger/revocations.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import { storeOf } from '../../issuer/ledger/store.js';
import type { Ledger } from '../../issuer/ledger/types.js';
import { listed } from '../../issuer/messages/listed.js';
import { signRevocations } from '../../issuer/signing/revocation-list.js';
import { command } from '../command.js';
import { LEDGER, withLedger } from '../flags/ledger.js';
import { checkOutput, FILE_OUTPUT, keepCopy, writeOutput } from '../flags/output.js';
import { SIGNER_FLAGS, signingOptions } from '../flags/signing.js';
import { counted, say, warn } from '../terminal.js';

function* neverUndone(numbers: string[]): Steps<string[]> {
  const found: string[] = [];
  for (const number of numbers) if ((yield* lastRevocation(number))?.kind !== 'unrevoke') found.push(number);
  return found;
}

/** After a restore, the list that is being replaced may be the only record of a revocation. */
async function reportDropped(file: string, numbers: string[], ledger: Ledger): Promise<void> {
  const earlier = await inspectRevocations(readStart(file, MAX_LIST_BYTES)).catch(() => undefined);
  const staying = new Set(numbers);
  const dropped = earlier?.numbers.filter((number) => !staying.has(number)) ?? [];
  if (dropped.length === 0) return;
  warn(`The new list drops ${listed(dropped)}, which ${file} revoked.`);
  const unexplained = await storeOf(ledger).read(() => neverUndone(dropped));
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
      const numbers = await ledger.promises.revokedNumbers();
      const list = await signRevocations(numbers, await signingOptions(args, ledger));
      say(`The list holds ${counted(numbers.length, 'number')}.`);
      if (args.out && existsSync(args.out)) await reportDropped(args.out, numbers, ledger);
      writeOutput(args, list);
    });
  },
});
