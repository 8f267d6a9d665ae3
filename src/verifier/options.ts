import { fail, quote } from '../format/errors.js';
import type { PublicKeyInput } from '../format/signature/public-key.js';
import { parseDate } from '../format/terms/dates.js';
import type { DateOrder } from '../format/terms/dates.js';
import { versionNumbers } from '../format/terms/versions.js';
import type { Input } from '../format/text.js';

/** A Date, milliseconds since 1970, or ISO 8601 text. Text without a zone is UTC. */
export type Instant = Date | number | string;

export interface VerifyOptions {
  /** The vendor's public key, or several while keys are rotated. */
  publicKey: PublicKeyInput | readonly PublicKeyInput[];
  /** Defaults to this machine's clock. */
  now?: Instant | undefined;
  /** When given, the license must name this product. */
  product?: string | undefined;
  /** The app's version, for `minVersion` and `maxVersion`. */
  version?: string | undefined;
  /** When the app was built, for `updatesUntil`. */
  buildDate?: Instant | undefined;
  /** This machine's fingerprint, or the app's own id for it. */
  machine?: string | undefined;
  /** The contents of a signed revocation list. */
  revocations?: Input | undefined;
  dateOrder?: DateOrder | undefined;
  /** Accepts RSA keys under 2048 bits. */
  allowWeakKey?: boolean | undefined;
}

/** What the app says of itself, checked. */
export interface Context extends Pick<VerifyOptions, 'product' | 'version' | 'machine' | 'dateOrder'> {
  now: number;
  buildDate?: number | undefined;
}

function invalid(name: string, value: unknown, expected: string): never {
  fail('invalid-option', `${name} must be ${expected}, not ${quote(value)}.`);
}

function readInstant(name: string, value: Instant): number {
  // Only ISO text, since another spelling could be read two ways. A small number is seconds, or a
  // boolean, and as an instant in 1970 it would pass every lapsed license.
  const time =
    typeof value === 'string'
      ? /^\d{4}/.test(value) && parseDate(value)
      : (Object(value) === value || Number(value) > 1e11) && Number(new Date(value));
  return time === false || isNaN(time) ? invalid(name, value, 'a Date or an ISO 8601 date') : time;
}

/** Throws `invalid-option`. */
export function readContext({
  now = Date.now(),
  product,
  version,
  buildDate,
  dateOrder,
  machine,
}: Omit<VerifyOptions, 'publicKey'>): Context {
  if (dateOrder && dateOrder !== 'dmy' && dateOrder !== 'mdy') invalid('dateOrder', dateOrder, 'dmy or mdy');
  return {
    product,
    dateOrder,
    machine,
    now: readInstant('now', now),
    buildDate: buildDate === undefined ? buildDate : readInstant('buildDate', buildDate),
    version: version && (versionNumbers(version) ?? invalid('version', version, 'like 3.10.2')),
  };
}
