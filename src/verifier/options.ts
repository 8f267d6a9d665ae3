import { fail, quote } from '../format/errors.js';
import type { PublicKeyInput } from '../format/signature/public-key.js';
import { parseIsoDate } from '../format/terms/dates.js';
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

/**
 * About three years. An instant this near to 1970 is a clock that was never set, or seconds taken for milliseconds.
 * Either would pass every lapsed license.
 */
export const NEAR_1970 = 1e11;

/** NaN for what is no instant. */
function millisecondsOf(value: Instant): number {
  // Only ISO text, since another spelling could be read two ways.
  if (typeof value === 'string') return parseIsoDate(value);
  // A small number is seconds, unless this machine's clock gives such numbers too.
  if (typeof value === 'number') return value > NEAR_1970 || Date.now() <= NEAR_1970 ? new Date(value).getTime() : NaN;
  return typeof value === 'object' && value !== null ? new Date(value).getTime() : NaN;
}

function readInstant(name: string, value: Instant): number {
  const time = millisecondsOf(value);
  if (isNaN(time)) invalid(name, value, 'a Date or an ISO 8601 date');
  return time;
}

/** One that is too early counts as not given, which refuses only the licenses that it matters to. */
function readBuildDate(buildDate: Instant): number | undefined {
  const time = readInstant('buildDate', buildDate);
  return time > NEAR_1970 ? time : undefined;
}

/** Throws `invalid-option`. */
export function readContext(options: Omit<VerifyOptions, 'publicKey'>): Context {
  const { now = Date.now(), product, version, buildDate, dateOrder, machine } = options;
  if (dateOrder && dateOrder !== 'dmy' && dateOrder !== 'mdy') invalid('dateOrder', dateOrder, 'dmy or mdy');
  return {
    product,
    dateOrder,
    machine,
    now: readInstant('now', now),
    buildDate: buildDate === undefined ? undefined : readBuildDate(buildDate),
    version: version && (versionNumbers(version) ?? invalid('version', version, 'like 3.10.2')),
  };
}
