import { fail, quote } from '../../format/errors.js';
import { findEntry } from '../ledger/entries.js';
import { versionsOf } from '../ledger/events.js';
import { isRevoked } from '../ledger/revocations.js';
import type { Steps } from '../ledger/steps.js';
import { storeOf } from '../ledger/store.js';
import type { Ledger } from '../ledger/types.js';
import { present } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { signTyped } from '../signing/sign-license.js';
import type { SignOptions } from '../signing/sign-license.js';
import { isAmbiguous } from '../terms/dates.js';
import { plainOptions } from '../terms/given.js';
import { recordOne } from './record.js';
import type { Plan } from './record.js';
import { replacing, unforgotten } from './versions.js';

export interface RecordedSignOptions extends SignOptions {
  /** Records the license, so that it can be listed, renewed, revoked and activated. */
  ledger?: Ledger | undefined;
}

/** The ledger reads its files without a date order. */
function requireOneReading({ license }: SignedLicense): void {
  const ambiguous = [license.expiry, license.start, license.updatesUntil].find((date) => date && isAmbiguous(date));
  if (ambiguous) {
    fail(
      'ambiguous-date',
      `The ledger cannot hold the date ${quote(ambiguous)}, which has two readings. Write it as 2030-12-31.`,
    );
  }
}

function* planRecord(signed: SignedLicense, options: SigningOptions): Steps<Plan<SignedLicense>> {
  const { number, xml } = signed.license;
  const current = yield* findEntry(number);
  if (yield* isRevoked(number)) options.onWarning?.(`License ${number} is revoked.`);
  if (!current) return { result: signed, record: replacing(undefined, 'issue', signed) };
  unforgotten(current);
  // Signing the same file again is safe, also after a renewal.
  const same = (yield* versionsOf(number)).find((version) => version.license.xml === xml);
  if (!same) {
    fail(
      'conflict',
      `The ledger has license ${quote(number)} with other terms. Change it with \`licsign renew\`, or use another number.`,
    );
  }
  if (current.license.xml !== xml)
    options.onWarning?.(`This is an older version of license ${number}. The newer one stays in force.`);
  const isNewKey = current.license.xml === xml && current.keyId !== signed.keyId;
  return { result: signed, record: isNewKey ? replacing(current, 'reissue', signed) : undefined };
}

/** Signs the `<lic>` of a file as a vendor typed it, replacing any signature that it has. */
export async function signLicense(input: string | Uint8Array, given: RecordedSignOptions): Promise<SignedLicense> {
  const options = plainOptions(given);
  const store = options.ledger && storeOf(options.ledger);
  const signed = await signTyped(input, options);
  if (store) {
    requireOneReading(signed);
    await recordOne(store, () => store.snapshot(() => planRecord(signed, options)));
  }
  return present(signed, options);
}
