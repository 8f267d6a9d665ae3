// A decision -> what the app is told. The verifier's own advice knows only of files.
import type { License } from '../format/terms/license.js';
import type { VerifyResult } from '../verifier/index.js';
import { misnamedHint, report } from '../verifier/internal.js';
import type { Search } from '../verifier/internal.js';
import type { Decision, Standing } from './decision/decide.js';
import { floats, isPassing } from './decision/facts.js';
import type { ClientResult, Failure } from './types.js';

export function withFloating(result: ClientResult, license: License | undefined = result.license): ClientResult {
  return license && floats(license) ? { ...result, floating: true } : result;
}

function askingForKey(result: VerifyResult): VerifyResult {
  if (result.status !== 'not-activated' && result.status !== 'wrong-machine') return result;
  return { ...result, message: `If you have an activation key, enter it. ${result.message}` };
}

/** Of the places, it names only those that someone meant to hold a license. */
function nothingFound(looked: Search['looked']): ClientResult {
  const faults = looked.filter(({ place, note }) =>
    place.text === undefined ? note !== place.name : !note.endsWith('(not set)'),
  );
  const parts = [
    'No license was found. Enter your activation key.',
    misnamedHint(looked.map(({ place }) => place)),
    ...faults.map(({ note }) => `Nothing could be read from ${note}.`),
  ];
  return { valid: false, status: 'not-found', message: parts.filter((part) => part !== '').join(' ') };
}

/** What the service said, or why it could not be asked, is nearer the cause than what an old copy shows. */
function explained({ result, copy }: Standing, failure: Failure | undefined): VerifyResult {
  if (result.valid || !result.license || !failure) return askingForKey(result);
  // Only the service's words name the vendor, and where to renew.
  if (failure.status === 'expired') return { ...result, status: 'expired', message: failure.message };
  if (failure.status === result.status)
    return result.status === 'revoked' ? { ...result, message: failure.message } : askingForKey(result);
  if (result.status === 'check-in-needed') {
    const what = copy.isFresh ? 'could not be renewed in time' : 'has run out, and could not be renewed';
    return { ...result, message: `This license's lease ${what}. ${failure.message}` };
  }
  const why = isPassing(failure) ? 'If that has changed, the app could not learn of it. ' : '';
  return { ...result, message: `${askingForKey(result).message} ${why}${failure.message}` };
}

export function resultOf({ chosen, stray }: Decision, looked: Search['looked']): ClientResult {
  if (stray) return report({ candidates: [{ ...stray, isKept: false, result: askingForKey(stray.result) }], looked });
  if (!chosen) return nothingFound(looked);
  const { copy, last } = chosen;
  const failure = last?.failure;
  if (failure?.status === 'seats-taken' && !chosen.result.valid)
    return withFloating({ ...failure, failure }, copy.license);
  const result = explained(chosen, failure);
  const file = { result, input: copy.input, source: copy.source, place: copy.place, isKept: false };
  const reported = copy.storage === 'stored' ? report({ candidates: [file], looked }) : result;
  return withFloating(failure ? { ...reported, failure } : reported);
}

/** The same for results that an app need not tell apart: a new lease of the same terms is no change. */
export function summaryOf({ status, license }: ClientResult): string {
  const terms = license && {
    ...license,
    xml: '',
    issued: '',
    expiresAt: '',
    expiry: license.licenseExpiry ?? license.expiry,
  };
  return JSON.stringify([status, terms]);
}
