import { versionNumbers } from '../../format/terms/versions.js';
import { MAX_LIST_BYTES } from '../../format/text.js';
import { readWhole } from '../../issuer/files/disk.js';
import { toIso } from '../../issuer/terms/dates.js';
import { checkMachine } from '../../issuer/terms/machine.js';
import type { VerifyOptions } from '../../verifier/index.js';
import type { Values } from '../command.js';
import { misuse } from '../usage.js';
import { WEAK_KEY } from './keys.js';
import { DATE_ORDER } from './terms.js';

export const TRUST_FLAGS = {
  product: { help: 'Product name' },
  revocations: { help: 'Signed revocation list' },
  ...DATE_ORDER,
  ...WEAK_KEY,
} as const;

export const CHECK_FLAGS = {
  at: { help: 'Check as of this date or instant (default: now)' },
  appVersion: { help: "The app's version" },
  buildDate: { help: 'When the app was built' },
  machine: { help: "A machine's fingerprint, or the app's own id for it" },
  ...TRUST_FLAGS,
} as const;

/** The verifier's options, but for the keys. */
export function checkOptions(args: Values<typeof CHECK_FLAGS>): Omit<VerifyOptions, 'publicKey'> {
  const { at, product, appVersion, buildDate, machine, revocations, dateOrder, allowWeakKey } = args;
  if (appVersion && !versionNumbers(appVersion)) misuse('--app-version must start with numbers, as in 3.10.2.');
  return {
    now: at && toIso('--at', at, dateOrder),
    product,
    version: appVersion,
    buildDate: buildDate && toIso('--build-date', buildDate, dateOrder),
    machine: machine && checkMachine(machine),
    revocations: revocations && readWhole(revocations, MAX_LIST_BYTES),
    dateOrder,
    allowWeakKey,
  };
}

/** The flag that answers a refusal which the verifier words for an app. */
export function flagHint(status: string): string {
  if (status === 'unchecked-term') return ' Here, pass --app-version, --build-date or --machine.';
  return status === 'ambiguous-date' ? ' Here, pass --date-order dmy or mdy.' : '';
}
