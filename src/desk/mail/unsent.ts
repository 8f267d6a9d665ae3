// The first mail for licenses that were issued without one.
import { endOfGrace } from '../../format/terms/period.js';
import { entryOf } from '../../issuer/ledger/entries.js';
import { isNeverMailed, neverMailed } from '../../issuer/ledger/never-mailed.js';
import { clock } from '../../issuer/ledger/steps.js';
import type { Steps } from '../../issuer/ledger/steps.js';
import type { Store } from '../../issuer/ledger/store.js';
import { isAddress } from './address.js';
import { queueAgain } from './delivery.js';

/** The numbers of running licenses that were never mailed. */
export interface Unsent {
  queued: string[];
  unaddressed: string[];
}

function* queueIfUnsent(number: string, dryRun: boolean): Steps<keyof Unsent | undefined> {
  const { license, revoked, forgotten } = yield* entryOf(number);
  if (revoked || forgotten || endOfGrace(license) < (yield* clock())) return undefined;
  // Another process may have queued it since the list was read.
  if (!(yield* isNeverMailed(number))) return undefined;
  if (!isAddress(license.email)) return 'unaddressed';
  if (!dryRun) yield* queueAgain(number);
  return 'queued';
}

export async function queueUnsent(store: Store, dryRun: boolean = false): Promise<Unsent> {
  const unsent: Unsent = { queued: [], unaddressed: [] };
  for (const number of await store.read(neverMailed)) {
    const outcome = await store[dryRun ? 'read' : 'write'](() => queueIfUnsent(number, dryRun));
    if (outcome) unsent[outcome].push(number);
  }
  return unsent;
}
