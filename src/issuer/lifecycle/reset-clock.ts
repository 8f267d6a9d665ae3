import { fail, quote } from '../../format/errors.js';
import { sameMachine } from '../../format/terms/machine.js';
import { entryOf } from '../ledger/entries.js';
import type { StoredEntry } from '../ledger/entries.js';
import { published } from '../ledger/events.js';
import { refuseSeatless, seatOf } from '../ledger/seats.js';
import { storeOf } from '../ledger/store.js';
import { present } from '../signing/seal.js';
import type { SignedLicense } from '../signing/seal.js';
import { checkScalar } from '../terms/check.js';
import { plainOptions } from '../terms/given.js';
import { warnIfExpired, wordingOf } from '../terms/wording.js';
import { activateLicense } from './activate.js';
import { recordOne } from './record.js';
import type { LedgerOptions } from './renew.js';
import { issuedAfter, replacing, sealVersion, unrevoked, warnIfOtherKey } from './versions.js';
import { bridgedVersion, runningVersion, warnIfWaiting } from './waiting-renewal.js';

export interface ResetOptions extends LedgerOptions {
  /** For a license with seats: whose copy to give. Not needed while only one machine is activated. */
  machine?: string | undefined;
}

function seatToReset({ license, machines }: StoredEntry, machine: string | undefined): string | undefined {
  const number = quote(license.number);
  if (machine === undefined && machines.length > 1) {
    fail(
      'invalid-option',
      `License ${number} is activated on several machines. Name one with --machine: ${machines.join(', ')}.`,
    );
  }
  if (machine === undefined) return machines[0];
  if (license.machine && sameMachine(license.machine, machine)) return undefined;
  return seatOf(machines, machine) ?? refuseSeatless(license.number, machines);
}

/**
 * Signs a license again with the same terms and today's `issued`. Installing it clears `clock-rollback` on a
 * machine whose clock was once set ahead. For a license with seats it gives the activated copy, and takes no seat.
 */
export async function resetClock(number: string, given: ResetOptions): Promise<SignedLicense> {
  const options = plainOptions(given);
  const store = storeOf(options.ledger);
  const machine = options.machine === undefined ? undefined : checkScalar('machine', options.machine);
  const { signed, seat } = await recordOne(store, async () => {
    const current = unrevoked(await store.read(() => entryOf(number)));
    const seat = seatToReset(current, machine);
    const running = await store.read(() => runningVersion(current));
    const wording = wordingOf((bridgedVersion(current, running) ?? current).license);
    wording.scalars.issued = issuedAfter(current.license, wording.scalars);
    const signed = await sealVersion(current, wording, options);
    warnIfOtherKey(current, signed, options);
    return { result: { signed, seat }, record: replacing(current, 'reissue', signed) };
  });
  if (seat !== undefined) return published(await activateLicense(number, seat, options));
  warnIfExpired(signed.license, options);
  warnIfWaiting(signed.license, options);
  return present(signed, options);
}
