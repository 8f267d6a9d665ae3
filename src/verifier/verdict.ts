// terms -> verdict.
import { quote } from '../format/errors.js';
import { DAY, formatDay, parseDate } from '../format/terms/dates.js';
import type { License } from '../format/terms/license.js';
import { sameMachine } from '../format/terms/machine.js';
import { compareToBound } from '../format/terms/versions.js';
import type { Context } from './options.js';
import type { Status, VerifyResult } from './result.js';

/** The first rule that applies decides. A definite refusal comes before `unchecked-term`. */
function decide(license: License, context: Context, revoked: ReadonlySet<string>): [Status, string] {
  const { number, expiresAt, graceDays = 0, start, updatesUntil, minVersion, maxVersion, seats, machine } = license;
  const { now, product, version, buildDate, dateOrder } = context;
  const end = Number(expiresAt ?? Infinity);
  const graceLeft = end + graceDays * DAY - now;

  if (revoked.has(number)) return ['revoked', 'was revoked. Ask the vendor'];
  if (product !== undefined && license.product !== product) {
    return [
      'wrong-product',
      `is for ${license.product ? quote(license.product) : 'no product'}, not ${quote(product)}. Ask the vendor`,
    ];
  }
  if (graceLeft < 0) return ['expired', `expired on ${formatDay(end)} (UTC). Ask the vendor to renew it`];
  if (start && now < parseDate(start, dateOrder)) {
    return ['not-yet-valid', `starts on ${start} (UTC). Wait until then, or check this machine's clock`];
  }
  if (version && minVersion && compareToBound(version, minVersion) < 0) {
    return ['wrong-version', `covers versions from ${minVersion}, not ${version}. Update the app`];
  }
  if (version && maxVersion && compareToBound(version, maxVersion) > 0) {
    return [
      'wrong-version',
      `covers versions up to ${maxVersion}, not ${version}. Use an older version or ask the vendor`,
    ];
  }
  if (updatesUntil && buildDate! > parseDate(updatesUntil, dateOrder, true)) {
    return ['updates-ended', `covers versions released up to ${updatesUntil}. Use an older version or ask the vendor`];
  }

  const send = (): string =>
    `Send the vendor the license number ${quote(number)} and this machine's fingerprint${context.machine ? ` ${context.machine}` : ''}`;
  if (seats !== undefined && !machine) return ['not-activated', `is not activated yet. ${send()}`];
  if (machine && context.machine && !sameMachine(machine, context.machine)) {
    return ['wrong-machine', `is for another machine. ${send()}`];
  }

  const unchecked =
    ((minVersion ?? maxVersion) && !version && 'version') ||
    (updatesUntil && buildDate === undefined && 'buildDate') ||
    (machine && !context.machine && 'machine');
  if (unchecked)
    return [
      'unchecked-term',
      `is limited by ${unchecked}, which this app did not give. Update the app or ask the vendor`,
    ];

  if (now > end) {
    return [
      'grace',
      `expired on ${formatDay(end)} (UTC) and stops working within ${Math.floor(graceLeft / DAY) + 1} day(s). Ask the vendor to renew it`,
    ];
  }
  return ['valid', expiresAt ? `is valid until ${formatDay(end)} (UTC)` : 'is valid and never expires'];
}

export function judge(license: License, context: Context, revoked: ReadonlySet<string>): VerifyResult {
  const [status, finding] = decide(license, context, revoked);
  return {
    valid: status === 'valid' || status === 'grace',
    status,
    message: `This license ${finding}.`,
    license,
    daysLeft: license.expiresAt && Math.floor((Number(license.expiresAt) - context.now) / DAY),
  } as VerifyResult;
}
