// What `import` says of each file.
import { LicsignError } from '../../format/errors.js';
import type { ImportedRevocations } from '../../issuer/import/import-revocations.js';
import type { TakenBack } from '../../issuer/import/take-back.js';
import { listed } from '../../issuer/messages/listed.js';
import { complain, counted, jsonLine, printLine, say, warn } from '../terminal.js';

const DONE: Record<TakenBack, string> = {
  'in-force': 'is now in force in this version',
  seated: 'has the seat of this copy again',
  superseded: 'keeps a later version in force, and has this one in its history',
  known: 'has this file in the ledger already',
  deactivated: 'had this copy deactivated, and its seat stays free. To take it again, run `licsign activate`',
};

const WOULD: Record<TakenBack, string> = {
  ...DONE,
  'in-force': 'would be in force in this version',
  seated: 'would have the seat of this copy again',
  superseded: 'would keep a later version in force, and have this one in its history',
};

export function takenBackLine(file: string, number: string, takenBack: TakenBack, dryRun?: boolean): string {
  return `${file}: License ${number} ${(dryRun ? WOULD : DONE)[takenBack]}.`;
}

const MOST_NAMED = 50;

function some(numbers: string[]): string {
  return listed(numbers, MOST_NAMED) + (numbers.length > MOST_NAMED ? ', which --json lists' : '');
}

export function listLine(file: string, { revoked, alreadyRevoked }: ImportedRevocations, dryRun?: boolean): string {
  const which = revoked.length ? ` (${some(revoked)})` : '';
  return `${file}: ${dryRun ? 'Would revoke' : 'Revoked'} ${counted(revoked.length, 'number')}${which}. Revoked before: ${alreadyRevoked.length}.`;
}

export function warnOfList(file: string, { unknown, unrevokedSince, notListed }: ImportedRevocations): void {
  if (unknown.length) warn(`${file}: The ledger has no license for these numbers of the list: ${some(unknown)}.`);
  if (unrevokedSince.length)
    warn(`${file}: These stay valid, since their revocation was undone after this list: ${some(unrevokedSince)}.`);
  if (notListed.length) {
    warn(
      `${file}: These are not in the list, and stay revoked: ${some(notListed)}. To take one back, run \`licsign revoke --undo\`.`,
    );
  }
}

/** Gives the exit status. A forgotten license's file is no failure: output folders still hold it. */
export function reportFailure(file: string, { code, message }: LicsignError, json: boolean | undefined): number {
  if (code === 'forgotten') {
    say(`${file}: Skipped, since its license was forgotten. The file still holds the customer's data.`);
    if (json) printLine(jsonLine({ file, valid: true, license: null, skipped: 'forgotten', message }));
    return 0;
  }
  complain(code === 'read-failed' ? message : `${file}: ${message}`);
  if (json)
    printLine(jsonLine({ file, valid: code !== 'not-authentic' && code !== 'read-failed', license: null, message }));
  return code === 'not-authentic' ? 1 : 2;
}
