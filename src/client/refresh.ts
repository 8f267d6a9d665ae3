// Brings one stored license up to date. Only an answer that verified changes the disk.
import { errorCode } from '../format/errors.js';
import { endOfLicense } from '../format/terms/period.js';
import { MAX_LICENSE_BYTES, readText } from '../format/text.js';
import type { VerifyResult } from '../verifier/index.js';
import {
  assessFresh,
  dropNotices,
  placesOf,
  replaceCopy,
  storeNotice,
  waitingCopy,
  warnDeveloper,
  withNotices,
} from '../verifier/internal.js';
import type { Installed } from '../verifier/internal.js';
import { installLicense } from '../verifier/node/index.js';
import { askToRefresh } from './asking.js';
import type { Fresh, Service } from './asking.js';
import type { ClientOptions } from './types.js';

export interface Refreshed {
  answered: boolean;
  /** The verdict that the answer gives, when it could not be stored. */
  unstored?: VerifyResult;
}

export function credentialOf({ input, license }: Installed): Fresh {
  return { text: readText(input, MAX_LICENSE_BYTES), license };
}

async function storeFresh(installed: Installed, { text, license }: Fresh, options: ClientOptions): Promise<Refreshed> {
  const verdict = await assessFresh(text, options);
  const wasCutShort = verdict.status === 'expired' && endOfLicense(license) < endOfLicense(installed.license);
  // The user of a renewal that has gained seats must be told to activate it, not to renew.
  const gainedSeats = verdict.status === 'not-activated' && installed.result.status === 'expired';
  if (wasCutShort || gainedSeats)
    return { answered: true, ...(!replaceCopy(installed, text) && { unstored: verdict }) };
  // Other terms that this app cannot run under take nothing away.
  if (!verdict.valid && verdict.status !== 'not-yet-valid') return { answered: true };
  dropNotices(placesOf(options), license.number);
  const earlier = verdict.valid ? installed : await waitingCopy(license, options);
  if (earlier && replaceCopy(earlier, text)) return { answered: true };
  try {
    await installLicense(text, options);
    return { answered: true };
  } catch (error) {
    if (errorCode(error) !== 'write-failed') throw error;
    warnDeveloper(options, (error as Error).message);
    return { answered: true, ...(verdict.valid && { unstored: verdict }) };
  }
}

export async function refreshInstalled(service: Service, installed: Installed, wait: number): Promise<Refreshed> {
  const { options } = service;
  const { fresh, refusal } = await askToRefresh(service, credentialOf(installed), wait);
  if (fresh) return storeFresh(installed, fresh, options);
  if (!refusal) return { answered: false };
  if (storeNotice(placesOf(options), installed.license.number, refusal.text)) return { answered: true };
  warnDeveloper(options, "The service's refusal cannot be stored, since no place for licenses can be written.");
  return { answered: true, unstored: withNotices(installed.result, [refusal.notice]) };
}
