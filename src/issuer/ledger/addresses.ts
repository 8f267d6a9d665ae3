// What follows when a license's email is corrected: the first address may be a stranger's.
import type { License } from '../../format/terms/license.js';
import { activationKeyOf } from './activation-keys.js';
import { versionsOf } from './events.js';
import { first } from './steps.js';
import type { Steps } from './steps.js';

/** Whether the earlier version had an address that the later one has not. Case makes no other mailbox. */
export function leavesAddress(earlier: License, later: License): boolean {
  return earlier.email !== undefined && earlier.email.toLowerCase() !== later.email?.toLowerCase();
}

/** The last other address that the license has had since its key was replaced. Undefined while it has no key. */
export function* formerEmailOf(license: License): Steps<string | undefined> {
  const { number } = license;
  if ((yield* activationKeyOf(number)) === undefined) return undefined;
  const sql = "SELECT id FROM events WHERE number = ? AND kind = 'new-key' ORDER BY id DESC LIMIT 1";
  const keyedAt = (yield* first<{ id: number }>(sql, number))?.id ?? 0;
  const versions = yield* versionsOf(number);
  const inForceThen = versions.findLastIndex(({ eventId }) => eventId < keyedAt);
  return versions.slice(Math.max(0, inForceThen)).findLast((version) => leavesAddress(version.license, license))
    ?.license.email;
}
