// terms -> verdict.
import { quote } from '../format/errors.js';
import { DAY, formatDay, parseDate } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { sameMachine } from '../format/terms/machine.js';
import { endOf, endOfGrace } from '../format/terms/period.js';
import { compareToBound } from '../format/terms/versions.js';
import type { Context } from './options.js';
import type { TermsStatus, VerifyResult } from './result.js';

interface Finding<Status> {
  status: Status;
  /** Follows "This license". */
  words: string;
}

type Refusal = Finding<TermsStatus>;

function refusal(status: TermsStatus, words: string): Refusal {
  return { status, words };
}

function checkProduct(license: License, { product }: Context): Refusal | undefined {
  if (product === undefined || license.product === product) return undefined;
  const licensed = license.product ? quote(license.product) : 'no product';
  return refusal('wrong-product', `is for ${licensed}, not ${quote(product)}. Ask the vendor`);
}

function checkDates(license: License, { now, dateOrder }: Context): Refusal | undefined {
  const { start } = license;
  if (now > endOfGrace(license)) {
    return refusal('expired', `expired on ${formatDay(endOf(license))} (UTC). Ask the vendor to renew it`);
  }
  if (start !== undefined && now < parseDate(start, dateOrder)) {
    return refusal('not-yet-valid', `starts on ${start} (UTC). Wait until then, or check this machine's clock`);
  }
  return undefined;
}

function checkVersion({ minVersion, maxVersion }: License, { version }: Context): Refusal | undefined {
  if (version === undefined) return undefined;
  if (minVersion !== undefined && compareToBound(version, minVersion) < 0) {
    return refusal('wrong-version', `covers versions from ${minVersion}, not ${version}. Update the app`);
  }
  if (maxVersion !== undefined && compareToBound(version, maxVersion) > 0) {
    return refusal(
      'wrong-version',
      `covers versions up to ${maxVersion}, not ${version}. Use an older version or ask the vendor`,
    );
  }
  return undefined;
}

function checkUpdates({ updatesUntil }: License, { buildDate, dateOrder }: Context): Refusal | undefined {
  if (updatesUntil === undefined || buildDate === undefined) return undefined;
  if (buildDate <= parseDate(updatesUntil, dateOrder, true)) return undefined;
  return refusal(
    'updates-ended',
    `covers versions released up to ${updatesUntil}. Use an older version or ask the vendor`,
  );
}

function whatToSend({ number }: License, { machine }: Context): string {
  const request = `Send the vendor the license number ${quote(number)} and this machine's fingerprint`;
  return machine ? `${request} ${machine}` : request;
}

function checkMachine(license: License, context: Context): Refusal | undefined {
  const { seats, machine } = license;
  if (seats !== undefined && machine === undefined) {
    return refusal('not-activated', `is not activated yet. ${whatToSend(license, context)}`);
  }
  if (machine !== undefined && context.machine && !sameMachine(machine, context.machine)) {
    return refusal('wrong-machine', `is for another machine. ${whatToSend(license, context)}`);
  }
  return undefined;
}

function unchecked(option: keyof Context): Refusal {
  return refusal(
    'unchecked-term',
    `is limited by ${option}, which this app did not give. Update the app or ask the vendor`,
  );
}

function checkAllGiven(
  { minVersion, maxVersion, updatesUntil, machine }: License,
  context: Context,
): Refusal | undefined {
  if ((minVersion ?? maxVersion) !== undefined && context.version === undefined) return unchecked('version');
  if (updatesUntil !== undefined && context.buildDate === undefined) return unchecked('buildDate');
  if (machine !== undefined && !context.machine) return unchecked('machine');
  return undefined;
}

/** The first rule that applies decides. A definite refusal comes before `unchecked-term`. */
function findRefusal(license: License, context: Context, revoked: ReadonlySet<string>): Refusal | undefined {
  if (revoked.has(license.number)) return refusal('revoked', 'was revoked. Ask the vendor');
  return (
    checkProduct(license, context) ??
    checkDates(license, context) ??
    checkVersion(license, context) ??
    checkUpdates(license, context) ??
    checkMachine(license, context) ??
    checkAllGiven(license, context)
  );
}

/** For a license that no rule refuses. */
function acceptance(license: License, now: number): Finding<'valid' | 'grace'> {
  if (license.expiresAt === null) return { status: 'valid', words: 'is valid and never expires' };
  const day = formatDay(endOf(license));
  if (now <= endOf(license)) return { status: 'valid', words: `is valid until ${day} (UTC)` };
  const days = Math.floor((endOfGrace(license) - now) / DAY) + 1;
  return {
    status: 'grace',
    words: `expired on ${day} (UTC) and stops working within ${days} day(s). Ask the vendor to renew it`,
  };
}

export function judge(license: License, context: Context, revoked: ReadonlySet<string>): VerifyResult {
  const daysLeft = license.expiresAt === null ? null : Math.floor((endOf(license) - context.now) / DAY);
  const refused = findRefusal(license, context, revoked);
  if (refused)
    return { valid: false, status: refused.status, message: `This license ${refused.words}.`, license, daysLeft };
  const { status, words } = acceptance(license, context.now);
  return { valid: true, status, message: `This license ${words}.`, license, daysLeft };
}
