// What is said after a form. The address carries only a name from here, so a link cannot put words on a page.
import type { Form } from '../frame.js';
import { html } from '../html.js';
import type { Content } from '../html.js';
import { alert } from '../parts.js';
import { urlOf } from './layout.js';
import type { Screen } from './layout.js';

const DONE = {
  issue: 'The license is issued.',
  renew: 'The license is changed. Apps that use the service fetch it themselves, and any other needs a new file.',
  unchanged: 'Nothing was changed.',
  revoke: 'The license is revoked. Apps learn of it when they next check in.',
  restored: 'The license is restored. Apps run again when they next check in.',
  free: 'The computer is removed, and its seat is free.',
  send: 'The mail is on its way.',
  key: 'The key is new. Any earlier key and links have stopped working.',
  made: 'The license has a key now.',
  note: 'The note is added.',
  erase: 'The customer is erased.',
  run: 'The purchase’s events were worked on again.',
  dismiss: 'Dismissed.',
};

/** Done, but something is left to do. */
const CAVEATS = {
  lapsed: 'That is recorded, but the license has expired. Extend it so that it runs.',
  unsent: 'The license is issued. It has no email address, so give the customer the key yourself.',
  waiting: 'The mail waits in the outbox, since no mail server is set up.',
  seated:
    'The license now has seats, so the customer must enter its key. If it has an email address, the key is mailed.',
  readdressed:
    'The email is changed, and earlier links have stopped working. If someone else had the old address, they may have the key.',
};

export type Notice = keyof typeof DONE | keyof typeof CAVEATS;

export function noticeOf(screen: Screen, { done = '', number }: Form): Content {
  if (Object.hasOwn(DONE, done)) return alert('good', DONE[done as keyof typeof DONE]);
  if (!Object.hasOwn(CAVEATS, done)) return undefined;
  const offer = done === 'readdressed' && html` <a href="${urlOf(screen, 'key', { number })}">Replace the key</a>`;
  return alert('caution', [CAVEATS[done as keyof typeof CAVEATS], offer]);
}
