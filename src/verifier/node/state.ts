// The state file: what earlier runs saw. It only adds checks, so no fault in it stops the app.
import { createHash } from 'node:crypto';
import { accessSync, constants, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { readCapped, writeAtomically } from './files.js';
import { warnDeveloper } from './options.js';
import type { CheckOptions } from './options.js';
import { toPath } from './paths.js';

/** Licenses and numbers are held as `tagOf` gives them, and times in milliseconds. */
export interface State {
  version: 1;
  /** The latest time seen; 0 before the first run. */
  latest: number;
  /** The latest `issued` among `licenses`. */
  issued: number;
  /** The licenses that have run here. */
  licenses: string[];
  /** Their numbers. */
  numbers?: string[];
  /** The longest step that `latest` has taken. If the clock was ever set ahead, `from` has truly passed. */
  leap?: { from: number; length: number };
  /** After a fresh start, the licenses from before it stay held to the time that had been seen. */
  before?: { latest: number; issued: number; licenses: string[] };
  /** The `issued` of the newest revocation list seen. */
  listIssued?: number;
  /** Each number that was seen revoked, with the `issued` of that list. */
  revoked?: Record<string, number>;
}

export interface StateFile {
  state: State;
  save(state: State): void;
}

export function tagOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function isTime(value: unknown): boolean {
  return typeof value === 'number' && !isNaN(new Date(value).getTime());
}

function isState(state: Partial<State> | null): state is State {
  if (state?.version !== 1) return false;
  const { latest, issued, licenses, numbers = [], leap, before, listIssued = 0, revoked = {} } = state;
  const times = [latest, issued, listIssued, ...Object.values(revoked)];
  if (leap) times.push(leap.from, leap.length);
  if (before) times.push(before.latest, before.issued);
  return times.every(isTime) && [licenses, numbers, before ? before.licenses : []].every(Array.isArray);
}

function parseState(bytes: Uint8Array): State | undefined {
  try {
    const state = JSON.parse(Buffer.from(bytes).toString()) as Partial<State> | null;
    return isState(state) ? state : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined before the first run. Throws for a file that could not be corrected, which is never enforced. */
function readStateFile(path: string): Uint8Array | undefined {
  if (path === '') throw new Error('it is an empty path');
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) return undefined;
  if (!found.isFile()) throw new Error(`${path} is a folder or a device`);
  // Permissions do not bind root, so the mode is looked at too.
  if ((found.mode & 0o200) === 0) throw new Error(`${path} is read-only`);
  accessSync(path, constants.W_OK);
  accessSync(dirname(path), constants.W_OK);
  return readCapped(path, 65536);
}

/** Without a usable `stateFile`, the state is blank and saving does nothing. */
export function openState(options: CheckOptions): StateFile {
  const blank: State = { version: 1, latest: 0, issued: 0, licenses: [] };
  const unused = { state: blank, save: () => undefined };
  if (options.stateFile === undefined) return unused;
  const warnOff = (error: unknown): void =>
    warnDeveloper(
      options,
      `stateFile cannot be used: ${(error as Error).message.replace(/\.$/, '')}. A clock that is set back goes unnoticed until it names a file that the app can write.`,
    );
  try {
    const path = toPath(options.stateFile, 'it');
    const bytes = readStateFile(path);
    const state = bytes && parseState(bytes);
    if (bytes && !state) warnDeveloper(options, `stateFile ${path} is empty or damaged, so its record starts afresh.`);
    const save = (next: State): void => {
      try {
        mkdirSync(dirname(path), { recursive: true });
        writeAtomically(path, JSON.stringify(next), { replace: true, quick: true });
      } catch (error) {
        warnOff(error);
      }
    };
    return { state: state ?? blank, save };
  } catch (error) {
    warnOff(error);
    return unused;
  }
}
