// signature holds -> terms.
import { damaged, quote, unsupported } from '../errors.js';
import type { Signed } from '../signature/envelope.js';
import { attribute, childElements, emptyRecord, holdsElements, textOf } from '../xml/tree.js';
import type { XmlElement } from '../xml/tree.js';
import { parseDate } from './dates.js';
import type { DateOrder } from './dates.js';
import { VERSION_BOUND } from './versions.js';

/** The signed terms. Dates are as written, but for `expiresAt`. */
export interface License {
  number: string;
  /** A date, an instant or `never`. */
  expiry: string;
  /** The last instant at which the license is valid; null for `never`. */
  expiresAt: Date | null;
  /** Only in a lease: the license's own expiry. `expiry` and `expiresAt` are then the end of the lease. */
  licenseExpiry?: string;
  product?: string;
  licensee?: string;
  email?: string;
  edition?: string;
  issued?: string;
  start?: string;
  graceDays?: number;
  updatesUntil?: string;
  minVersion?: string;
  maxVersion?: string;
  seats?: number;
  machine?: string;
  /** Name to text. A flag is "", so test with `!== undefined`. */
  features: Record<string, string>;
  /** Name to password hash, "" for a user without a password. */
  users: Record<string, string>;
  /** The vendor's own elements, name to text. Those that are repeated or hold elements are only in `xml`. */
  fields: Record<string, string>;
  /** The signed element, exactly as verified. */
  xml: string;
}

/** The terms that hold a single value, in the order the issuer writes them. */
export const SCALAR_TERMS = [
  'number',
  'expiry',
  'product',
  'licensee',
  'email',
  'edition',
  'issued',
  'start',
  'graceDays',
  'updatesUntil',
  'minVersion',
  'maxVersion',
  'seats',
  'machine',
] as const;

const NEVER = /^never$/i;

export type ScalarTerm = (typeof SCALAR_TERMS)[number];

export function isScalarTerm(name: string): name is ScalarTerm {
  return SCALAR_TERMS.includes(name as ScalarTerm);
}

/** A prefix is dropped when it stands for the namespace of the parent. Any other is part of the name. */
export function termName(element: XmlElement, parent: XmlElement): string {
  return element.namespace === parent.namespace ? element.local : element.name;
}

function valueOf(element: XmlElement): string {
  if (holdsElements(element)) damaged(`its <${element.name}> must hold only text`);
  return textOf(element);
}

/** `<features>` or `<users>`, name to text. */
function readList(list: XmlElement, item: 'feature' | 'user'): Record<string, string> {
  const rule = `its <${list.name}> must hold only <${item} name="...">, each name once`;
  if (textOf(list).trim() !== '') damaged(rule);
  const values = emptyRecord();
  for (const child of childElements(list)) {
    const name = attribute(child, 'name') ?? '';
    if (termName(child, list) !== item || name === '' || name in values) damaged(rule);
    values[name] = valueOf(child);
  }
  return values;
}

function canBe(name: ScalarTerm, text: string, dateOrder: DateOrder | undefined): boolean {
  switch (name) {
    case 'graceDays':
    case 'seats':
      return /^\d{1,9}$/.test(text);
    case 'minVersion':
    case 'maxVersion':
      return VERSION_BOUND.test(text);
    case 'machine':
      return text !== '';
    case 'expiry':
      return NEVER.test(text) || !isNaN(parseDate(text, dateOrder));
    case 'start':
    case 'updatesUntil':
      return !isNaN(parseDate(text, dateOrder));
    default:
      return true;
  }
}

export function readLicense({ element, xml }: Signed, dateOrder?: DateOrder): License {
  const version = attribute(element, 'version') ?? '1';
  if (version !== '1' && version !== '1.0') unsupported(`format version ${quote(version)}`);

  const scalars: Partial<Pick<License, ScalarTerm | 'licenseExpiry'>> = {};
  let features = emptyRecord();
  let users = emptyRecord();
  const fields = emptyRecord();
  const seen = new Set<string>();
  for (const child of childElements(element)) {
    const name = termName(child, element);
    const repeated = seen.has(name);
    seen.add(name);
    if (repeated && (isScalarTerm(name) || name === 'features' || name === 'users')) damaged(`it has <${name}> twice`);

    if (isScalarTerm(name)) {
      const text = valueOf(child).trim();
      if (!canBe(name, text, dateOrder)) damaged(`its <${name}> cannot be ${quote(text)}`);
      if (name === 'graceDays' || name === 'seats') scalars[name] = Number(text);
      else scalars[name] = text;
      const licenseExpiry = attribute(child, 'licenseExpiry');
      if (name === 'expiry' && licenseExpiry) scalars.licenseExpiry = licenseExpiry;
    } else if (name === 'features') {
      features = readList(child, 'feature');
    } else if (name === 'users') {
      users = readList(child, 'user');
    } else if (repeated || holdsElements(child)) {
      delete fields[name];
    } else {
      fields[name] = textOf(child);
    }
  }

  const { number, expiry } = scalars;
  if (!number) damaged('it has no <number>');
  if (!expiry) damaged('it has no <expiry>');
  const expiresAt = NEVER.test(expiry) ? null : new Date(parseDate(expiry, dateOrder, true));
  // Spreading would give each license a hidden class of its own, which slows all that reads it.
  return Object.assign(scalars, { number, expiry, expiresAt, features, users, fields, xml });
}
