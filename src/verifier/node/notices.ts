// The service's signed refusals, which the client stores among the kept licenses.
import { mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { utf8 } from '#platform';
import { LicsignError } from '../../format/errors.js';
import { readNotice } from '../../format/notice.js';
import type { Notice } from '../../format/notice.js';
import { parseIsoDate } from '../../format/terms/dates.js';
import { issuedAt } from '../../format/terms/period.js';
import { MAX_LICENSE_BYTES, readText } from '../../format/text.js';
import type { Input } from '../../format/text.js';
import type { VerifyResult } from '../result.js';
import { authenticate } from '../signature/authenticate.js';
import type { PublicKey } from '../signature/keys.js';
import { runAsync } from '../steps.js';
import { filesIn, writeAtomically } from './files.js';
import { keptFolder } from './kept.js';
import { contentsOf } from './places.js';
import type { Place } from './places.js';
import { tagOf } from './state.js';

const MESSAGES = {
  revoked: 'This license was revoked. Ask the vendor.',
  deactivated: "This machine's seat was freed. Activate it again to go on using it here.",
};

function noticeFiles(places: Place[]): string[] {
  const folders = places.flatMap(({ name, text }) => (text === undefined ? keptFolder(name) : []));
  return folders.flatMap(filesIn).filter((path) => basename(path).startsWith('notice-'));
}

function fileNameFor(number: string): string {
  return `notice-${tagOf(number)}.xml`;
}

/** Undefined unless one of `keys` signed it. */
export async function openNotice(input: Input, keys: PublicKey[]): Promise<Notice | undefined> {
  try {
    const text = readText(input, MAX_LICENSE_BYTES);
    return readNotice((await runAsync(authenticate(text, { name: 'refusal', keys, bytesOf: utf8 }))).element);
  } catch (error) {
    if (error instanceof LicsignError) return undefined;
    throw error;
  }
}

export async function noticesIn(places: Place[], keys: PublicKey[]): Promise<Notice[]> {
  const read = noticeFiles(places).map((name) => openNotice(contentsOf({ name }).input ?? '', keys));
  return (await Promise.all(read)).flatMap((notice) => notice ?? []);
}

/** A notice ends every copy of its number, but for one that the vendor signed afterwards. */
export function withNotices(result: VerifyResult, notices: Notice[]): VerifyResult {
  const { license } = result;
  if (!license) return result;
  const ending = notices.find(
    ({ number, time }) => number === license.number && issuedAt(license) <= parseIsoDate(time),
  );
  return ending ? { ...result, valid: false, status: ending.code, message: MESSAGES[ending.code] } : result;
}

/** False when none of `places` can be written. */
export function storeNotice(places: Place[], number: string, text: string): boolean {
  for (const { name } of places.filter((place) => place.text === undefined)) {
    try {
      mkdirSync(keptFolder(name), { recursive: true });
      writeAtomically(join(keptFolder(name), fileNameFor(number)), text, { replace: true });
      return true;
    } catch {
      // The next place is tried.
    }
  }
  return false;
}

export function dropNotices(places: Place[], number: string): void {
  for (const path of noticeFiles(places).filter((file) => basename(file) === fileNameFor(number))) {
    try {
      rmSync(path, { force: true });
    } catch {
      // It goes on ending the copies from before it, and no later one.
    }
  }
}
