import { fail, quote } from '../../format/errors.js';
import { DAY } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { CLOCK_TOLERANCE, issuedAt } from '../../format/terms/period.js';
import { leavesAddress } from '../ledger/addresses.js';
import { currentEventId, putLicense } from '../ledger/entries.js';
import type { InForce } from '../ledger/entries.js';
import { refuseForgotten } from '../ledger/events.js';
import type { Stored } from '../ledger/events.js';
import { endLinks } from '../ledger/links.js';
import type { Work } from '../ledger/steps.js';
import type { EventKind, LedgerEntry } from '../ledger/types.js';
import { licElement } from '../signing/lic-element.js';
import type { Extras } from '../signing/lic-element.js';
import { identify, plainFrame, seal } from '../signing/seal.js';
import type { SignedLicense, SigningOptions } from '../signing/seal.js';
import { formatInstant } from '../terms/dates.js';
import type { Scalars, Wording } from '../terms/types.js';
import { wordingOf } from '../terms/wording.js';

/** The step that puts `signed` in force, provided that `basis` still is. */
export function replacing(basis: Stored | undefined, kind: EventKind, signed: SignedLicense): Work<boolean> {
  return function* () {
    if ((yield* currentEventId(signed.license.number)) !== basis?.eventId) return false;
    yield* putLicense(kind, signed);
    // They would show the key and the new address to whoever has the old one.
    if (basis && leavesAddress(basis.license, signed.license)) yield* endLinks(signed.license.number);
    return true;
  };
}

/** A license keeps its format unless another is asked for. */
export function keepingFormat<Options extends SigningOptions>(options: Options, { format }: SignedLicense): Options {
  return { ...options, format: options.format ?? format };
}

/** Signs `wording` as a version of `basis`: in its format, and with the XML that the vendor wrote by hand. */
export function sealVersion(
  basis: SignedLicense,
  wording: Wording,
  options: SigningOptions,
  extras?: Extras,
): Promise<SignedLicense> {
  const kept = keepingFormat(options, basis);
  return seal(licElement(wording, kept.format, { ...extras, basis: basis.license }), plainFrame('license'), kept);
}

export function isSignedAs(signed: SignedLicense, options: SigningOptions): boolean {
  return signed.keyId === identify(options).keyId && signed.format === (options.format ?? signed.format);
}

/** After a rotation, the default key file may still be the retired one. */
export function warnIfOtherKey(earlier: SignedLicense, signed: SignedLicense, { onWarning }: SigningOptions): void {
  if (earlier.keyId === signed.keyId) return;
  onWarning?.(
    `License ${signed.license.number} was last signed with key ${earlier.keyId}, and this is key ${signed.keyId}. Check that the customer's app trusts it.`,
  );
}

/** Its restrictions were erased with the rest, so nothing may be signed from it. */
export function unforgotten<Entry extends Omit<LedgerEntry, 'machines'>>(entry: Entry): Entry {
  if (entry.forgotten) refuseForgotten(entry.license.number);
  return entry;
}

export function unrevoked<Entry extends InForce>(entry: Entry): Entry {
  if (entry.revoked)
    fail(
      'revoked',
      `License ${quote(entry.license.number)} is revoked. Undo that first with \`licsign revoke --undo\`.`,
    );
  return unforgotten(entry);
}

/** Such a date came from a clock that was ahead. Apps take it for `clock-rollback`, if the license can expire. */
function isTooFarAhead(issued: number, now: number, { expiry }: Scalars): boolean {
  return expiry !== 'never' && issued > now + CLOCK_TOLERANCE - 3_600_000;
}

/** `issued` for the version that follows this one. Apps order versions by it, so it is later even within one second. */
export function issuedAfter(earlier: License, scalars: Scalars): string {
  const next = issuedAt(earlier) + 1000;
  const time = isTooFarAhead(next, Date.now(), scalars) ? Date.now() : Math.max(Date.now(), next);
  return formatInstant(Math.floor(time / 1000) * 1000);
}

/** A version's terms for a copy that must run now. One that is dated too far ahead is dated today. */
export function wordingForCopy(license: License, now: number): Wording {
  const wording = wordingOf(license);
  if (isTooFarAhead(issuedAt(license), now, wording.scalars)) wording.scalars.issued = formatInstant(now - (now % DAY));
  return wording;
}
