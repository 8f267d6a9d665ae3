// A license as one machine meets it. For a machine that holds a seat, reading it costs the same however many others do.
import type { SignedLicense } from '../signing/seal.js';
import { IN_FORCE, inForce, IS_HELD, MACHINES, refuseUnknownNumber, textsIn } from './entries.js';
import type { InForce, InForceRow } from './entries.js';
import { holdLicense } from './events.js';
import { PROMISED, seatOf } from './seats.js';
import { clock, first } from './steps.js';
import type { Steps } from './steps.js';

export interface HeldSeat {
  /** The fingerprint that it was taken with. */
  machine: string;
  /** The end of its last lease; 0 without one. */
  promised: number;
  /** 0 for a seat that 0.2.0 saw last. */
  seenAt: number;
}

export interface Standing extends InForce {
  seat: HeldSeat | undefined;
  /** For a machine without a seat, those that hold one. Otherwise none. */
  rivals: string[];
}

interface StandingRow extends InForceRow {
  machine: string | null;
  promised: number;
  seen_at: number | null;
  rivals: string | null;
}

const STANDING = `
  SELECT ${IN_FORCE.columns}, a.machine, ${PROMISED} AS promised, a.seen_at, CASE WHEN a.machine IS NULL THEN ${MACHINES} END AS rivals
  FROM ${IN_FORCE.rows} LEFT JOIN activations a ON a.number = l.number AND a.machine = ?3 AND ${IS_HELD}
  WHERE l.number = ?2`;

/** With what was read `earlier`, a file that is still the same is not parsed again. */
export function* findStanding(number: string, machine: string, earlier?: SignedLicense): Steps<Standing | undefined> {
  yield* holdLicense(number);
  const row = yield* first<StandingRow>(STANDING, yield* clock(), number, machine);
  if (!row) return undefined;
  const current = inForce(row, earlier);
  const rivals = textsIn(row.rivals);
  const alike = seatOf(rivals, machine);
  if (alike !== undefined && alike !== machine) return yield* findStanding(number, alike, current);
  const seat =
    row.machine === null ? undefined : { machine: row.machine, promised: row.promised, seenAt: row.seen_at ?? 0 };
  return { ...current, seat, rivals };
}

/** For a number as someone typed it. Throws `unknown-number`. */
export function* standingOf(number: string, machine: string, earlier?: SignedLicense): Steps<Standing> {
  return (yield* findStanding(String(number).trim(), machine, earlier)) ?? refuseUnknownNumber(number);
}
