import { issuedAt } from '../../format/terms/period.js';
import { best } from './choice.js';
import type { Candidate } from './choice.js';
import { keptBeside } from './kept.js';
import { CHECK_OPTIONS, warnOfSlips } from './options.js';
import type { CheckOptions, CheckResult } from './options.js';
import { contentsOf, misnamedHint, placesOf } from './places.js';
import type { Place } from './places.js';
import { openSession } from './session.js';
import type { Session } from './session.js';

export interface Search {
  /** All that was found in the places that decide. */
  candidates: Candidate[];
  /** The places that were looked at, each with a note on it. */
  looked: { place: Place; note: string }[];
}

/** What was kept beside a file, the latest issued first. */
export async function keptCandidates({ name, text }: Place, session: Session): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const source of text === undefined ? keptBeside(name) : []) {
    const { input } = contentsOf({ name: source });
    if (input !== undefined)
      candidates.push({ result: await session.assess(input), input, source, place: name, isKept: true });
  }
  const issued = ({ result }: Candidate): number => (result.license ? issuedAt(result.license) : 0);
  return candidates.sort((left, right) => issued(right) - issued(left));
}

/** The first chosen place that holds a license decides. Failing those, the config folders decide together. */
export async function search(places: Place[], session: Session): Promise<Search> {
  const found: Search = { candidates: [], looked: [] };
  for (const place of places) {
    const { input, note } = contentsOf(place);
    found.looked.push({ place, note });
    if (input !== undefined) {
      found.candidates.push({
        result: await session.assess(input),
        input,
        source: place.name,
        place: place.name,
        isKept: false,
      });
    }
    found.candidates.push(...(await keptCandidates(place, session)));
    if (place.chosen && best(found.candidates)) break;
  }
  return found;
}

export function report({ candidates, looked }: Search): CheckResult {
  const chosen = best(candidates);
  if (chosen?.result.status === 'valid') return { ...chosen.result, source: chosen.source };
  const hint = misnamedHint(looked.map(({ place }) => place));
  const sentences = (...parts: string[]): string => parts.filter((part) => part !== '').join(' ');
  if (!chosen) {
    const where = `Get one from the vendor and put it in one of: ${looked.map(({ note }) => note).join(', ')}`;
    return { valid: false, status: 'not-found', message: sentences('No license was found.', hint, where) };
  }
  const { result, source } = chosen;
  return {
    ...result,
    message: sentences(result.message, hint, result.valid ? '' : `It was read from ${source}`),
    source,
  };
}

/**
 * Finds the license and checks it. A license at `path`, or else in `env`, decides. Failing those, the best
 * one in the user's and the system's config folder does. Rejects only for the app's own mistakes.
 */
export async function checkLicense(options: CheckOptions): Promise<CheckResult> {
  warnOfSlips(options, CHECK_OPTIONS);
  const places = placesOf(options);
  const session = await openSession(options, places);
  const result = report(await search(places, session));
  session.remember(result);
  return result;
}
