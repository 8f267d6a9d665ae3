// Notices a clock that was set back, from the license's own date and from a record of earlier runs.
import { createHash } from 'node:crypto';
import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode } from '../../format/errors.js';
import { DAY, parseIsoDate } from '../../format/terms/dates.js';
import type { License } from '../../format/terms/license.js';
import { readCapped, writeAtomically } from './files.js';

/** Covers any time zone set wrongly. */
const TOLERANCE = 2 * DAY;

export interface ClockRecord {
  version: 1;
  /** The latest time seen. */
  latest: number;
  /** The latest `issued` among `licenses`. */
  issued: number;
  /** Hashes of the licenses that have started the record afresh. */
  licenses: string[];
}

/** A record that cannot be corrected is not enforced. */
function readRecord(stateFile: string): ClockRecord | undefined {
  try {
    accessSync(stateFile, constants.W_OK);
    accessSync(dirname(stateFile), constants.W_OK);
    if (!(statSync(stateFile).mode & 0o200)) return undefined;
    const record = JSON.parse(new TextDecoder().decode(readCapped(stateFile, 65536))) as ClockRecord;
    const times = [record.latest, record.issued].every(
      (time) => Number.isFinite(time) && !isNaN(new Date(time).getTime()),
    );
    return record.version === 1 && times && Array.isArray(record.licenses) ? record : undefined;
  } catch {
    return undefined;
  }
}

function isReadOnly(path: string): boolean {
  try {
    return !(statSync(path).mode & 0o200);
  } catch (error) {
    return errorCode(error) !== 'ENOENT';
  }
}

export function saveRecord(stateFile: string, record: ClockRecord): void {
  if (isReadOnly(stateFile)) return;
  try {
    mkdirSync(dirname(stateFile), { recursive: true });
    writeAtomically(stateFile, JSON.stringify(record), { replace: true, quick: true });
  } catch {
    // The record only adds a check. Failing to keep it must not stop the app.
  }
}

/** `issued` is informative, so one that cannot be read counts as absent. */
function issuedAt({ issued = '' }: License): number {
  const time = parseIsoDate(issued);
  return isNaN(time) ? 0 : time;
}

export interface ClockReading {
  /** A time that is known to have passed, when the clock is well before it. */
  behind: number | undefined;
  /** The record to keep after this run. */
  record: ClockRecord;
}

/** `valid` is the verdict on the license by this clock. */
export function readClock(license: License, valid: boolean, now: number, stateFile: string | undefined): ClockReading {
  const earlier: ClockRecord = (stateFile === undefined ? undefined : readRecord(stateFile)) ?? {
    version: 1,
    latest: now,
    issued: 0,
    licenses: [],
  };
  const issued = issuedAt(license);
  const id = createHash('sha256').update(license.xml).digest('hex').slice(0, 16);
  const isNew = !earlier.licenses.includes(id) && (!issued || issued >= earlier.issued) && now >= issued - TOLERANCE;
  // A newly issued license starts the record afresh: that is the way back from a clock once set far ahead.
  // A refused one does not, and keeps its turn for when the clock has been corrected.
  const record: ClockRecord =
    isNew && (valid || earlier.licenses.length === 0)
      ? {
          version: 1,
          latest: now,
          issued: Math.max(earlier.issued, issued),
          licenses: [...earlier.licenses, id].slice(-100),
        }
      : { ...earlier, latest: Math.max(earlier.latest, now) };
  const passed = Math.max(record.latest, issued);
  return { behind: now < passed - TOLERANCE ? passed : undefined, record };
}
