// A license's notes, and what happened to it.
import type { Profile } from '../../../desk/profile.js';
import type { Actor } from '../../../issuer/ledger/actors.js';
import { FREED } from '../../../issuer/ledger/seats.js';
import { actorName } from '../../../issuer/ledger/story-words.js';
import type { Happening } from '../../../issuer/ledger/story.js';
import type { EventKind } from '../../../issuer/ledger/types.js';
import { counted, moment } from '../../../issuer/messages/readable.js';
import { Html, html } from '../html.js';
import type { Content } from '../html.js';
import { card, field, hidden } from '../parts.js';
import { MAIL_NAMES, mailState } from './attention.js';
import { firstOf, onceFields, urlOf } from './layout.js';
import type { Screen } from './layout.js';
import { changeList } from './words.js';

const HEADLINES: Record<EventKind, string> = {
  issue: 'Issued',
  import: 'Imported',
  renew: 'Changed',
  reissue: 'Signed anew',
  activate: 'Activated',
  deactivate: 'Removed',
  revoke: 'Revoked',
  unrevoke: 'Restored',
  reuse: 'A changed fingerprint took over the seat of',
  forget: 'Customer erased',
  'new-key': 'Key replaced',
};

function byline(at: number, by: Actor | null): Html {
  return html`<p class="quiet">${moment(at)}${by && html` · by <bdi>${actorName(by)}</bdi>`}</p>`;
}

/** Before the ledger noted who acted, a freed seat's reason said so. */
function reasonOf({ kind, reason, by }: Happening): Content {
  if (kind === 'deactivate')
    return !by && reason && (reason === FREED.givenBack ? 'Given back by the app' : 'By the customer');
  return kind !== 'reuse' && reason && html`Reason: <bdi>${reason}</bdi>`;
}

function happeningItem(screen: Screen, happening: Happening): Html {
  const { kind, at, by, changes, machine, machineName, superseded, mail } = happening;
  const isSent = mail?.state === 'sent';
  const [headline, subject, detail] = mail
    ? [MAIL_NAMES[mail.kind] + (isSent ? ' sent' : ''), mail.to && `to ${mail.to}`, !isSent && mailState(mail, screen)]
    : [
        HEADLINES[kind as EventKind],
        machine === null ? undefined : machineName || machine || 'a computer',
        superseded ? 'An earlier version, which is not in force' : reasonOf(happening),
      ];
  return html`<li>
    <p><b>${headline}</b> <bdi>${subject}</bdi></p>
    ${detail && html`<p>${detail}</p>`}${changes.length > 0 && changeList(changes)}${byline(at, by)}
  </li>`;
}

function timeline(items: Html[]): Html {
  return html`<ol class="story">
    ${items}
  </ol>`;
}

export function historyCard(screen: Screen, { story: { history, earlier } }: Profile): Html {
  const items = history.map((happening) => happeningItem(screen, happening));
  return card(
    { title: 'History', id: 'history' },
    firstOf(8, items, timeline),
    earlier > 0 && html`<p class="quiet small">${counted(earlier, 'earlier event')} not shown.</p>`,
  );
}

export function notesCard(screen: Screen, { number, forgotten, story: { notes } }: Profile): Content {
  const canAdd = !screen.readOnly && !forgotten;
  const form = html`<form method="post" action="${urlOf(screen, 'note')}" class="fields note-form">
    ${hidden({ ...onceFields(screen), number })}
    ${field({ name: 'text', label: 'New note', type: 'textarea', required: true, value: screen.typed?.text })}
    <div><button class="plain small">Add the note</button></div>
  </form>`;
  const items = notes.map(
    ({ at, by, text }) =>
      html`<li>
        <p class="note" dir="auto">${text}</p>
        ${byline(at, by)}
      </li>`,
  );
  return (
    (canAdd || notes.length > 0) &&
    card(
      { title: 'Notes', lead: 'Only staff see them.', id: 'notes' },
      notes.length > 0 && firstOf(3, items, timeline),
      canAdd && form,
    )
  );
}
