import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, fail, quote } from '../../format/errors.js';
import { formatDay, parseDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { isTrial } from '../../format/terms/trial.js';
import { MAX_LICENSE_BYTES } from '../../format/text.js';
import type { Input } from '../../format/text.js';
import type { VerifyResult } from '../result.js';
import { keptCandidates, search } from './check.js';
import { best, isSuperseded, supersedes } from './choice.js';
import type { Candidate } from './choice.js';
import { isFile, readCapped, writeAtomically } from './files.js';
import { keep } from './kept.js';
import { CHECK_OPTIONS, warnOfSlips } from './options.js';
import type { CheckOptions, CheckResult } from './options.js';
import { contentsOf, placesOf } from './places.js';
import type { Place } from './places.js';
import { openSession } from './session.js';
import type { Session } from './session.js';

/** Older versions of one number are never in force again. A few are kept, in case the newest is lost. */
const OLD_VERSIONS_KEPT = 2;

export function withNote(result: VerifyResult, note: string): VerifyResult {
  return { ...result, message: `${result.message} ${note}` };
}

/** What the file held is kept first, so that a failure at any point loses nothing. Gives where the license is. */
function storeIn(file: string, contents: string | Uint8Array, startsLater: boolean): string {
  mkdirSync(dirname(file), { recursive: true });
  const earlier = isFile(file) ? readCapped(file, MAX_LICENSE_BYTES) : new Uint8Array();
  if (Buffer.from(contents).equals(earlier)) return file;
  if (earlier.length > 0 && startsLater) return keep(file, contents);
  if (earlier.length > 0) keep(file, earlier);
  writeAtomically(file, contents, { replace: true });
  return file;
}

/** Stores in the first of `places` that can be written. Throws `write-failed` if it would not be found there. */
function store(places: Place[], contents: string | Uint8Array, startsLater: boolean): { place: Place; source: string } {
  const obstacles: string[] = [];
  for (const place of places) {
    try {
      if (place.text === undefined) return { place, source: storeIn(place.name, contents, startsLater) };
    } catch (error) {
      obstacles.push(`${place.name} cannot be written (${errorCode(error)})`);
    }
    if (place.chosen && contentsOf(place).input !== undefined) {
      obstacles.push(`the license in ${place.name} would hide it`);
      break;
    }
  }
  fail('write-failed', `The license is genuine, but was not stored: ${obstacles.join('; ')}. Put it there yourself.`);
}

async function dropOldVersions(place: Place, installed: VerifyResult, session: Session): Promise<void> {
  // Machines that share a home folder each have their own copy.
  const isOurs = ({ license }: VerifyResult): boolean =>
    !license?.machine || license.machine === installed.license?.machine;
  const old = (await keptCandidates(place, session)).filter(
    ({ result }) => isOurs(result) && supersedes(installed, result),
  );
  try {
    for (const { source } of old.slice(OLD_VERSIONS_KEPT)) rmSync(source, { force: true });
  } catch {
    // The license is stored. A copy too many does no harm.
  }
}

/** An empty `path` is passed over while a license runs from elsewhere, since a file there would hide that one. */
function placesToWait(places: Place[], running: Candidate | undefined): Place[] {
  if (!running?.result.valid) return places;
  return places.filter(({ name, chosen }) => !chosen || name === running.place);
}

/** A file at `path` decides from now on, so the licenses that it hides are kept beside it too. */
function keepHidden(place: Place, earlier: Candidate[]): void {
  const hidden = earlier.filter(
    ({ result, place: from }) => from !== place.name && (result.valid || result.status === 'not-yet-valid'),
  );
  try {
    for (const { input } of hidden) keep(place.name, input);
  } catch {
    // They are still where they were.
  }
}

/** Makes it the license that was installed last, or keeps it for its start. Throws `write-failed`. */
export function storeLicense(
  places: Place[],
  earlier: Candidate[],
  contents: string | Uint8Array,
  startsLater: boolean,
): { place: Place; source: string } {
  if (startsLater) return store(placesToWait(places, best(earlier)), contents, true);
  const stored = store(places, contents, false);
  if (stored.place.chosen) keepHidden(stored.place, earlier);
  return stored;
}

export function waitingMessage(start: number): string {
  return `This license starts on ${formatDay(start)} (UTC). It is stored, and will be used from then on.`;
}

/** One license is in force at a time, and the user should know when that costs something. */
export function noteOnOthers(offered: License, inForce: License, before: VerifyResult | undefined): string | undefined {
  if (inForce.number !== offered.number)
    return `It is stored, but license ${quote(inForce.number)} offers more and stays in force.`;
  if (!before?.valid || before.license.number === offered.number || isTrial(before.license)) return undefined;
  const lost = Object.keys(before.license.features).filter((name) => !(name in offered.features));
  if (lost.length === 0) return undefined;
  return `It takes the place of license ${quote(before.license.number)}, and lacks its ${lost.map(quote).join(', ')}. Install that one again to go back.`;
}

/**
 * Checks a license that the user pasted or picked. One that is valid, or will be when it starts, is stored in the
 * first of `checkLicense`'s files that can be written, and what it replaces is kept. A result has a `source`
 * when the license, or a later version of it, is stored. Rejects with `write-failed` if it would not be found again.
 */
export async function installLicense(input: Input, options: CheckOptions): Promise<CheckResult> {
  warnOfSlips(options, CHECK_OPTIONS);
  const places = placesOf(options);
  const session = await openSession(options, places);
  const offered = await session.assess(input);
  if (!offered.license) return offered;
  if (offered.status === 'revoked') session.remember(undefined);
  const contents = typeof input === 'string' ? input : new Uint8Array(input);
  const { candidates } = await search(places, session);

  const newer = candidates.find(({ result }) => supersedes(result, offered) && !isSuperseded(result, candidates));
  if (newer) {
    const note = `That is an older version of license ${quote(offered.license.number)}. The newer one stays in force.`;
    if (!offered.valid) return withNote(offered, note);
    return { ...newer.result, message: `${note} ${newer.result.message}`, source: newer.source };
  }
  if (offered.status === 'not-yet-valid') {
    const start = parseDate(offered.license.start ?? '', options.dateOrder);
    const then = await session.assessAt(input, start);
    if (!then.valid) return withNote(offered, `It was not stored, since it would be refused then too: ${then.message}`);
    const { source } = storeLicense(places, candidates, contents, true);
    session.rememberStored(offered.license);
    return { ...offered, message: waitingMessage(start), source };
  }
  if (!offered.valid) return offered;

  const { place, source } = storeLicense(places, candidates, contents, false);
  await dropOldVersions(place, offered, session);
  const inForce = best((await search(places, session)).candidates)?.result.license ?? offered.license;
  session.remember(offered);
  const note = noteOnOthers(offered.license, inForce, best(candidates)?.result);
  return { ...(note ? withNote(offered, note) : offered), source };
}
