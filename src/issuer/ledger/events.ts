// What happened to each number. `events` only grows, though `forget` empties some of its cells.
import { fail, quote } from '../../format/errors.js';
import type { License } from '../../format/terms/license.js';
import type { SignedLicense } from '../signing/seal.js';
import type { Format } from '../signing/signature.js';
import { readUnverified } from '../signing/unverified.js';
import { actorCell } from './actors.js';
import { all, clock, hold, insert } from './steps.js';
import type { Steps } from './steps.js';
import type { EventKind, LedgerEvent } from './types.js';

export interface Stored extends SignedLicense {
  eventId: number;
}

export interface FileRow {
  id: number;
  key_id: string;
  format: Format;
  file: string;
}

/** One lock covers all rows of a number. The steps that a change of a license can start from take it themselves. */
export function holdLicense(number: string): Steps<void> {
  return hold('license', number);
}

/** With what was read `earlier`, a file that is still the same is not parsed again. */
export function stored({ id, key_id, format, file }: FileRow, earlier?: SignedLicense): Stored {
  const license: License = file === earlier?.text ? earlier.license : readUnverified(file).readTerms();
  return { eventId: id, keyId: key_id, format, text: file, license };
}

/** Drops the ledger's own bookkeeping from a result. */
export function published({ text, license, format, keyId }: SignedLicense): SignedLicense {
  return { text, license, format, keyId };
}

export function refuseForgotten(number: string): never {
  fail('forgotten', `License ${quote(number)} was forgotten, and only its dates are left. Issue a new number.`);
}

export function* historyOf(number: string): Steps<LedgerEvent[]> {
  yield* holdLicense(number);
  return yield* all<LedgerEvent>(
    'SELECT kind, at, machine, reason, key_id AS "keyId", file AS text FROM events WHERE number = ? ORDER BY id',
    number,
  );
}

/** Every version of the license, oldest without its activated copies. */
export function* versionsOf(number: string): Steps<Stored[]> {
  const sql =
    'SELECT id, key_id, format, file FROM events WHERE number = ? AND file IS NOT NULL AND machine IS NULL ORDER BY id';
  return (yield* all<FileRow>(sql, number)).map((row) => stored(row));
}

/** The numbers that `import` recorded in more than one version. */
export function* importedInVersions(): Steps<string[]> {
  const sql =
    "SELECT number FROM events WHERE kind = 'import' AND machine IS NULL GROUP BY number HAVING count(*) > 1 ORDER BY number";
  return (yield* all<{ number: string }>(sql)).map(({ number }) => number);
}

interface EventDetails {
  signed?: SignedLicense;
  machine?: string;
  machineName?: string | null | undefined;
  reason?: string | undefined;
  /** The version is recorded, and another stays in force. */
  superseded?: true;
}

/** Gives the event's id. */
export function* append(
  number: string,
  kind: EventKind,
  { signed, machine, machineName, reason, superseded }: EventDetails,
): Steps<number> {
  yield* holdLicense(number);
  // An old export or file must not bring erased data back.
  const id = yield* insert(
    `INSERT INTO events (number, kind, at, machine, reason, key_id, format, file, actor, machine_name, superseded)
     SELECT CAST(?1 AS TEXT), ?2, ?3, ?4, ?5, ?6, ?7, CAST(?8 AS TEXT), ?9, ?10, ?11
     WHERE CAST(?8 AS TEXT) IS NULL OR NOT EXISTS (SELECT 1 FROM events WHERE number = ?1 AND kind = 'forget')`,
    number,
    kind,
    new Date(yield* clock()).toISOString(),
    machine ?? null,
    reason ?? null,
    signed?.keyId ?? null,
    signed?.format ?? null,
    signed?.text ?? null,
    yield* actorCell(),
    machineName ?? null,
    superseded ? 1 : null,
  );
  return id ?? refuseForgotten(number);
}
