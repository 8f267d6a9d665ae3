// What `get --history` prints.
import { historyOf } from '../issuer/ledger/events.js';
import { notesOf } from '../issuer/ledger/notes.js';
import type { Note } from '../issuer/ledger/notes.js';
import type { MailRow } from '../issuer/ledger/outbox.js';
import { knownNumber } from '../issuer/ledger/revocations.js';
import type { Steps } from '../issuer/ledger/steps.js';
import { actorName, withInstant } from '../issuer/ledger/story-words.js';
import { explainedEvents, happeningsOf, interleaved } from '../issuer/ledger/story.js';
import type { Happening } from '../issuer/ledger/story.js';
import type { TermChange } from '../issuer/terms/term-changes.js';

/** A line for each event, as `Ledger.history` has it, with who did it and what changed. */
export function* historyLines(given: string): Steps<object[]> {
  const number = yield* knownNumber(given);
  const explained = yield* explainedEvents(number);
  return (yield* historyOf(number)).map((event, index) => ({ ...event, ...explained[index], at: event.at }));
}

function changeText({ term, from, to }: TermChange): string {
  if (from === undefined) return `${term} added${to ? `: ${to}` : ''}`;
  if (to === undefined) return `${term} removed${from ? `, was ${from}` : ''}`;
  return `${term} ${from || '""'} -> ${to || '""'}`;
}

function mailText({ kind, state, to, failure }: MailRow): string {
  return `${kind} mail${to ? ` to ${to}` : ''}: ${state}${failure && state !== 'sent' ? ` (${failure})` : ''}`;
}

function detailOf({ kind, changes, machine, machineName, reason, superseded, mail }: Happening): string {
  if (mail) return mailText(mail);
  if (superseded) return 'not put in force';
  const seat = machineName ? `${machine} (${machineName})` : machine;
  return [...changes.map(changeText), seat, reason].filter(Boolean).join(kind === 'reuse' ? ', the seat of ' : ', ');
}

function rowOf(item: Happening | Note): string[] {
  const { at, by } = withInstant(item);
  const who = by ? actorName(by) : '';
  return 'text' in item ? [at, 'note', '', who, item.text] : [at, item.kind, item.keyId ?? '', who, detailOf(item)];
}

/** The events, the mail and the notes, under their headings. */
export function* historyTable(given: string): Steps<string[][]> {
  const number = yield* knownNumber(given);
  const items = interleaved<Happening | Note>(yield* happeningsOf(number), yield* notesOf(number));
  return [['WHEN', 'EVENT', 'KEY', 'BY', 'DETAIL'], ...items.map(rowOf)];
}
