// A license's notes and history, and erasing its customer.
import { entryOf } from '../issuer/ledger/entries.js';
import { forgetIn } from '../issuer/ledger/forget.js';
import { notesOf, putNote } from '../issuer/ledger/notes.js';
import type { Note } from '../issuer/ledger/notes.js';
import { happeningsOf } from '../issuer/ledger/story.js';
import type { Happening } from '../issuer/ledger/story.js';
import type { Counter } from './counter.js';
import { once, step } from './vendor.js';
import type { Once } from './vendor.js';

/** Newest first. */
export interface Story {
  notes: Note[];
  history: Happening[];
  /** How many earlier happenings are left out. */
  earlier: number;
}

const MOST_HAPPENINGS = 200;

export function story({ store }: Counter, given: string): Promise<Story> {
  return store.snapshot(function* () {
    const { number } = (yield* entryOf(given)).license;
    const happenings = yield* happeningsOf(number);
    const history = happenings.slice(-MOST_HAPPENINGS).reverse();
    return { notes: (yield* notesOf(number)).reverse(), history, earlier: happenings.length - history.length };
  });
}

export async function addNote(counter: Counter, request: { number: string; text: string } & Once): Promise<Story> {
  const { number, text } = request;
  const plan = step(number, () => putNote(number, text));
  return story(counter, await once(counter, 'note', request, plan));
}

/** False when it was forgotten already. */
export function forget({ store }: Counter, number: string): Promise<boolean> {
  return forgetIn(store, number);
}
