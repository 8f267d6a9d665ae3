// The licenses on this machine, as the client works on them.
import { renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import type { Notice } from '../../format/notice.js';
import type { License } from '../../format/terms/license.js';
import type { VerifyResult } from '../result.js';
import { runAsync } from '../steps.js';
import { loadTrust } from '../verify.js';
import { search } from './check.js';
import { best, isSuperseded } from './choice.js';
import type { Candidate } from './choice.js';
import { isFile, writeAtomically } from './files.js';
import { openNotice } from './notices.js';
import type { CheckOptions } from './options.js';
import { placesOf } from './places.js';
import { openSession } from './session.js';

/** The newest copy of one number. */
export interface Installed extends Candidate {
  license: License;
}

async function storedCopies(options: CheckOptions): Promise<Candidate[]> {
  const places = placesOf(options);
  return (await search(places, await openSession(options, places))).candidates;
}

/** The one in force comes first. Of one number, a copy that is bound to a machine comes before one that is not. */
export async function installedLicenses(options: CheckOptions): Promise<Installed[]> {
  const candidates = await storedCopies(options);
  const chosen = best(candidates);
  const rank = ({ result }: Candidate): number =>
    Number(result.status === 'not-activated' || result.status === 'wrong-machine');
  const others = candidates.filter(({ result }) => !isSuperseded(result, candidates)).sort((a, b) => rank(a) - rank(b));
  const byNumber = new Map<string, Installed>();
  for (const candidate of chosen ? [chosen, ...others] : others) {
    const { license } = candidate.result;
    if (!license || license.product !== options.product || byNumber.has(license.number)) continue;
    byNumber.set(license.number, { ...candidate, license });
  }
  return [...byNumber.values()];
}

/** When the copy was stored; 0 for one in a variable. */
export function storedAt({ source }: Installed): number {
  return isFile(source) ? statSync(source).mtimeMs : 0;
}

/** The verdict on a license that the service has just sent, which no earlier notice applies to. */
export async function assessFresh(text: string, options: CheckOptions): Promise<VerifyResult> {
  return (await openSession(options, [])).assess(text);
}

/** In its own place, so that a refresh never changes which license was installed last. False if that cannot be written. */
export function replaceCopy({ source }: Candidate, text: string): boolean {
  if (!isFile(source)) return false;
  try {
    writeAtomically(source, text, { replace: true });
    utimesSync(source, new Date(), new Date());
    return true;
  } catch {
    return false;
  }
}

/** The stored copy of a renewal that has not started, if there is one with this start. */
export async function waitingCopy({ number, start }: License, options: CheckOptions): Promise<Candidate | undefined> {
  const candidates = await storedCopies(options);
  return candidates.find(
    ({ result }) =>
      result.status === 'not-yet-valid' && result.license?.number === number && result.license.start === start,
  );
}

/** Removes every copy of a number, and puts a kept license in its place. False when a copy had to stay. */
export async function removeLicense(number: string, options: CheckOptions): Promise<boolean> {
  const places = placesOf(options);
  const session = await openSession(options, places);
  let removed = true;
  for (const place of places) {
    const { candidates } = await search([place], session);
    const copies = candidates.filter(({ result }) => result.license?.number === number);
    const successor = candidates.find((other) => other.result.license && !copies.includes(other));
    try {
      for (const { source } of copies) {
        if (place.text !== undefined) removed = false;
        else if (source === place.name && successor) renameSync(successor.source, source);
        else rmSync(source);
      }
    } catch {
      removed = false;
    }
  }
  return removed;
}

/** Undefined unless one of the app's keys signed it. */
export async function verifyNotice(text: string, options: CheckOptions): Promise<Notice | undefined> {
  const { publicKey, allowWeakKey } = options;
  return openNotice(text, (await runAsync(loadTrust({ publicKey, allowWeakKey }))).keys);
}
