// What staff write down about a license. Customers never see it.
import { fail } from '../../format/errors.js';
import { actorCell, actorIn } from './actors.js';
import type { Actor } from './actors.js';
import { entryOf } from './entries.js';
import { refuseForgotten } from './events.js';
import { all, clock, run } from './steps.js';
import type { Steps } from './steps.js';

export interface Note {
  id: number;
  /** In milliseconds. */
  at: number;
  by: Actor;
  text: string;
}

export const MAX_NOTE_LENGTH = 5000;

export function* putNote(given: string, typed: string): Steps<void> {
  const text = typed.replace(/\r\n?/g, '\n').replaceAll('\0', '').trim();
  if (text === '') fail('invalid-option', 'The note is empty. Write something first.');
  if (text.length > MAX_NOTE_LENGTH)
    fail('invalid-option', `A note holds ${MAX_NOTE_LENGTH} characters, and this has ${text.length}. Split it.`);
  const { license, forgotten } = yield* entryOf(given);
  if (forgotten) refuseForgotten(license.number);
  const sql = 'INSERT INTO notes (number, at, actor, text) VALUES (?, ?, ?, ?)';
  yield* run(sql, license.number, Math.floor(yield* clock()), yield* actorCell(), text);
}

/** Oldest first. */
export function* notesOf(number: string): Steps<Note[]> {
  const sql = 'SELECT id, at, actor, text FROM notes WHERE number = ? ORDER BY id';
  const rows = yield* all<Omit<Note, 'by'> & { actor: string }>(sql, number);
  return rows.map(({ id, at, actor, text }) => ({ id, at, by: actorIn(actor), text }));
}
