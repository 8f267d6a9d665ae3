// Asking a person for a computer's fingerprint. People type "my laptop", which would take a seat for a file that runs
// nowhere. An app may call its computers anything, though, so a doubtful id is asked about and never ruled out.
import { fail } from '../../format/errors.js';
import type { SeatRow } from '../../issuer/ledger/seats.js';
import { checkMachine, meansFingerprint } from '../../issuer/terms/machine.js';
import type { Form } from './frame.js';
import type { Content } from './html.js';
import { checkbox, field } from './parts.js';

const MOST_CHARACTERS = 200;

/** A UUID, a hash or a network card's address, which nobody makes up. */
const GENERATED = /^\{?([\da-f][-:]?){12,}\}?$/i;

function isDoubtful(machine: string, seats: SeatRow[]): boolean {
  return !meansFingerprint(machine) && !GENERATED.test(machine) && !seats.some((seat) => seat.machine === machine);
}

/** The computer that a form with `fingerprintFields` names. Throws a reason that is worded for that form. */
export function machineFrom({ machine, name = '', ownId }: Form, seats: SeatRow[]): string {
  if (machine === undefined) fail('invalid-request', 'Enter the fingerprint that the app shows.');
  if (machine.length > MOST_CHARACTERS || name.length > MOST_CHARACTERS)
    fail('invalid-request', 'That is too long for a fingerprint or a name.');
  if (isDoubtful(machine, seats) && !ownId) {
    fail(
      'invalid-request',
      'That does not look like a fingerprint, so nothing was activated. Copy the code that the app shows on that computer. It usually starts with “fp1-”.',
    );
  }
  return checkMachine(machine);
}

/** `form` is what was sent, and `problem` why it was refused. */
export function fingerprintFields(form: Form, seats: SeatRow[], problem?: string): Content {
  const { machine, name, ownId } = form;
  return [
    field({
      name: 'machine',
      label: 'Fingerprint',
      placeholder: 'fp1-…',
      autocomplete: 'off',
      required: true,
      value: machine,
      problem,
    }),
    field({ name: 'name', label: 'Name of the computer (optional)', autocomplete: 'off', value: name }),
    machine !== undefined &&
      isDoubtful(machine, seats) &&
      checkbox('ownId', 'The app shows exactly this as the computer’s ID', ownId !== undefined),
  ];
}
