// How each kind of transaction begins. Its settings are its own, since behind a pooler the session is not ours.
import { createHash } from 'node:crypto';
import type { Query } from './dialect.js';
import { GATE } from './schema.js';
import { FOR_EVER } from './session.js';

/** A host that vanishes in the middle of a change holds its locks no longer than this. */
const MOST_IDLE = 15_000;

/** A copy also reads, writes and checks a file between its queries. */
export const MOST_COPYING = 600_000;

/** An answer must mean that the change is on disk. Any stricter setting of the server's is kept. */
const DURABLE = `SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;

/** To the server, 0 is no limit. */
export function lockLimit(wait: number): string {
  return `lock_timeout = ${Math.min(Math.max(Math.ceil(wait), 1), FOR_EVER)}`;
}

function limits(lockWait: number, idle: number): string {
  return `SET LOCAL ${lockLimit(lockWait)}; SET LOCAL idle_in_transaction_session_timeout = ${idle}`;
}

/** Each statement sees what was committed before it, and so what the last holder of a lock did. */
export function beginChange(lockWait: number, idle: number = MOST_IDLE): string {
  return `BEGIN ISOLATION LEVEL READ COMMITTED; ${limits(lockWait, idle)}; ${DURABLE}`;
}

/** The lock comes before the moment is chosen: to an earlier moment, tables that a restore replaced look empty. */
export function beginSnapshot(lockWait: number, idle: number = MOST_IDLE): string {
  return `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${limits(lockWait, idle)}; LOCK ${GATE} IN ACCESS SHARE MODE`;
}

/** Whom a change keeps waiting, beside those that hold what it holds. */
export const EXCLUDING = {
  nobody: `LOCK ${GATE} IN ROW EXCLUSIVE MODE`,
  changes: `LOCK ${GATE} IN EXCLUSIVE MODE`,
  changesAndSnapshots: `LOCK ${GATE} IN ACCESS EXCLUSIVE MODE`,
};

/** An advisory lock, since the row may not exist yet. Hosts of every version must make the same key of a name. */
export function holding(name: string): Query {
  const key = createHash('sha256').update(`licsign ${name}`).digest().readBigInt64BE();
  return { name: 'licsign_hold', text: 'SELECT pg_advisory_xact_lock($1::bigint)', values: [String(key)] };
}
