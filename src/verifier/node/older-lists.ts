// Notices a revocation list that is older than one seen before, or gone.
import type { Revocations } from '../../format/revocation-list.js';
import { formatDay } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { issuedAt } from '../../format/terms/period.js';
import type { VerifyResult } from '../result.js';
import { tagOf } from './state.js';
import type { State } from './state.js';

/** A revocation stands until a newer list leaves the number out, or the vendor signs the license anew. */
export function withRevocationKept(result: VerifyResult, state: State, list: Revocations): VerifyResult {
  const { license } = result;
  const revokedAt = license && state.revoked?.[tagOf(license.number)];
  if (!license || revokedAt === undefined || result.status === 'revoked') return result;
  if (list.issued > revokedAt || issuedAt(license) > revokedAt) return result;
  const message = `This license was revoked by the list of ${formatDay(revokedAt)}, which is newer than this app's. Update the app or ask the vendor.`;
  return { ...result, valid: false, status: 'revoked', message };
}

/** The state once `list` has been applied to these licenses. */
export function afterList(state: State, list: Revocations, licenses: License[]): State {
  if (list.issued === 0) return state;
  const revoked = { ...state.revoked };
  for (const { number } of licenses) {
    const tag = tagOf(number);
    if (list.issued <= (revoked[tag] ?? 0)) continue;
    if (list.numbers.has(number)) revoked[tag] = list.issued;
    else delete revoked[tag];
  }
  return { ...state, listIssued: Math.max(state.listIssued ?? 0, list.issued), revoked };
}
