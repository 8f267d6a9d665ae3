// What the dashboard's forms do.
import { fail } from '../../../format/errors.js';
import type { Desk } from '../../../issuer/desk/desk.js';
import type { Dismissal } from '../../../issuer/desk/overview.js';
import type { LicenseView } from '../../../issuer/desk/vendor.js';
import { isAddress } from '../../../issuer/mail/address.js';
import type { Form } from '../frame.js';

export const DONE = {
  issue: 'The license is issued.',
  renew: 'The license is changed. Apps that use the service fetch it themselves.',
  revoke: 'That is recorded. Apps learn of it when they next check in.',
  free: 'The seat is free.',
  send: 'The mail is in the outbox.',
  key: 'The key is new. Any earlier key and links have stopped working.',
  run: "The purchase's events were worked on again.",
  dismiss: 'Dismissed.',
};

export type Action = keyof typeof DONE;

function dismissalOf({ purchase, mail, event }: Form): Dismissal {
  if (purchase !== undefined) return { purchase };
  return mail === undefined ? { event: Number(event) || 0 } : { mail: Number(mail) || 0 };
}

async function issueFrom(
  desk: Desk,
  { plan = '', number, licensee, email, seats, expiry, send, once }: Form,
): Promise<LicenseView> {
  const issued = await desk.issue({ plan, terms: { number, licensee, email, seats, expiry }, idempotencyKey: once });
  if (send && isAddress(email)) await desk.send({ number: issued.number, idempotencyKey: once && `${once} mail` });
  return issued;
}

/** Gives the license to show afterwards; none for the overview. */
export function carryOut(desk: Desk, action: Action, form: Form): Promise<LicenseView | void> {
  const { number = '', days, expiry, seats, email, once: idempotencyKey } = form;
  switch (action) {
    case 'issue':
      return issueFrom(desk, form);
    case 'renew':
      if (!(days ?? expiry ?? seats ?? email))
        fail('invalid-request', 'Nothing is to be changed. Fill in one of the fields.');
      return desk.renew({ number, changes: { days, expiry, seats, email }, idempotencyKey });
    case 'revoke':
      return desk.revoke({ number, undo: form.undo !== undefined, reason: form.reason, idempotencyKey });
    case 'free':
      return desk.free({ number, machine: form.machine ?? '' });
    case 'send':
      return desk.send({ number, idempotencyKey });
    case 'key':
      return desk.makeKey({ number, replace: true, idempotencyKey });
    case 'run':
      return desk.settlePurchase(form.purchase ?? '');
    case 'dismiss':
      return desk.dismiss(dismissalOf(form));
  }
}
