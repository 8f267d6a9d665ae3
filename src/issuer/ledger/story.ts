// A license's history for people to read: what changed from what to what, who did it, and which mail went out.
import type { License } from '../../format/terms/license.js';
import { endOf } from '../../format/terms/period.js';
import { readUnverified } from '../signing/unverified.js';
import { termChanges } from '../terms/term-changes.js';
import type { TermChange } from '../terms/term-changes.js';
import type { LeaseRule } from '../terms/types.js';
import { wordingOf } from '../terms/wording.js';
import { actorIn } from './actors.js';
import type { Actor } from './actors.js';
import { currentEventId } from './entries.js';
import { mailOf } from './outbox.js';
import type { MailRow } from './outbox.js';
import { all } from './steps.js';
import type { Steps } from './steps.js';
import type { EventKind, LedgerEvent } from './types.js';

export interface Happening extends Pick<LedgerEvent, 'machine' | 'reason' | 'keyId'> {
  kind: EventKind | 'mail';
  /** In milliseconds. For a mail, when it was queued. */
  at: number;
  /** Null for a mail, and for what a release before 0.3.0 recorded. */
  by: Actor | null;
  /** Against the version that was in force. The first version has none. */
  changes: TermChange[];
  machineName: string | null;
  /** An imported version that was recorded, but not put in force. */
  superseded?: true;
  mail?: MailRow;
}

interface EventRow extends Omit<LedgerEvent, 'text'> {
  id: number;
  actor: string | null;
  superseded: number | null;
  leaseChange: string | null;
  /** The file of a version. An activated copy is none. */
  version: string | null;
}

const EVENTS = `SELECT id, kind, at, machine, reason, key_id AS "keyId", actor, superseded, lease_change AS "leaseChange",
  CASE WHEN machine IS NULL THEN file END AS version FROM events WHERE number = ? ORDER BY id`;

/** The last name that each machine was known by. */
function* machineNames(number: string): Steps<Map<string | null, string>> {
  type Row = { machine: string; name: string };
  const freed = yield* all<Row>(
    'SELECT machine, machine_name AS name FROM events WHERE number = ? AND machine_name IS NOT NULL ORDER BY id',
    number,
  );
  const held = yield* all<Row>('SELECT machine, name FROM activations WHERE number = ? AND name IS NOT NULL', number);
  return new Map([...freed, ...held].map(({ machine, name }) => [machine, name]));
}

function isSuperseded(row: EventRow, license: License, inForce: License, currentId: number): boolean {
  if (row.actor !== null) return row.superseded === 1;
  // Earlier releases did not note it. As a rule they kept the version that ends last.
  return row.kind === 'import' && row.id !== currentId && (row.id > currentId || endOf(license) < endOf(inForce));
}

function changesOf({ leaseChange }: EventRow, before: License, after: License): TermChange[] {
  const { from, to } = JSON.parse(leaseChange ?? '{}') as { from?: LeaseRule; to?: LeaseRule };
  return termChanges({ ...wordingOf(before), lease: from }, { ...wordingOf(after), lease: to });
}

/** One for each event of `historyOf`, in its order. */
export function* explainedEvents(number: string): Steps<Happening[]> {
  const currentId = (yield* currentEventId(number)) ?? 0;
  const names = yield* machineNames(number);
  const happenings: Happening[] = [];
  let inForce: License | undefined;
  for (const row of yield* all<EventRow>(EVENTS, number)) {
    const { kind, machine, reason, keyId } = row;
    const by = row.actor === null ? null : actorIn(row.actor);
    const machineName = names.get(machine) ?? null;
    const happening: Happening = { kind, at: Date.parse(row.at), by, changes: [], machine, machineName, reason, keyId };
    happenings.push(happening);
    if (row.version === null) continue;
    const license = readUnverified(row.version).readTerms();
    if (inForce && isSuperseded(row, license, inForce, currentId)) {
      happening.superseded = true;
      continue;
    }
    if (inForce) happening.changes = changesOf(row, inForce, license);
    inForce = license;
  }
  return happenings;
}

/** Merges two lists by time. Each keeps its own order, which holds even where a clock was put back. */
export function interleaved<Item extends { at: number }>(main: Item[], others: Item[]): Item[] {
  const merged: Item[] = [];
  let taken = 0;
  for (const item of main) {
    while (taken < others.length && others[taken]!.at < item.at) merged.push(others[taken++]!);
    merged.push(item);
  }
  return [...merged, ...others.slice(taken)];
}

/** The events and the mail, oldest first. */
export function* happeningsOf(number: string): Steps<Happening[]> {
  const blank = { by: null, changes: [], machine: null, machineName: null, reason: null, keyId: null };
  const mails = (yield* mailOf(number)).map((mail): Happening => ({ ...blank, kind: 'mail', at: mail.queuedAt, mail }));
  return interleaved(yield* explainedEvents(number), mails);
}
