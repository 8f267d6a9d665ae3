// signature holds -> terms.
import { damaged, quote, unsupported } from '../errors.js';
import type { Signed } from '../signature/envelope.js';
import { attribute, childElements, emptyRecord, textOf } from '../xml/tree.js';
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
  return childElements(element)[0] ? damaged(`its <${element.name}> must hold only text`) : textOf(element);
}

function readList(list: XmlElement, into: Record<string, string>): void {
  const item = list.local.slice(0, -1);
  const reject = (): never => damaged(`its <${list.name}> must hold only <${item} name="...">, each name once`);
  if (textOf(list).trim()) reject();
  for (const child of childElements(list)) {
    const name = attribute(child, 'name');
    into[termName(child, list) === item && name && !(name in into) ? name : reject()] = valueOf(child);
  }
}

/** Undefined when the term cannot have this value. */
function readTerm(name: ScalarTerm, text: string, dateOrder?: DateOrder): string | number | undefined {
  if (name === 'graceDays' || name === 'seats') return /^\d{1,9}$/.test(text) ? Number(text) : undefined;
  if (name === 'minVersion' || name === 'maxVersion') return VERSION_BOUND.exec(text)?.[0];
  if (name === 'machine') return text || undefined;
  const isDate = name === 'start' || name === 'updatesUntil' || (name === 'expiry' && !NEVER.test(text));
  return isDate && isNaN(parseDate(text, dateOrder)) ? undefined : text;
}

export function readLicense({ element, xml }: Signed, dateOrder?: DateOrder): License {
  const version = attribute(element, 'version') ?? '1';
  if (!/^1(\.0)?$/.test(version)) unsupported(`format version ${quote(version)}`);

  const terms: Partial<Record<ScalarTerm, string | number>> = {};
  const rest = { features: emptyRecord(), users: emptyRecord(), fields: emptyRecord(), xml };
  const seen = new Set<string>();
  for (const child of childElements(element)) {
    const name = termName(child, element);
    const repeated = seen.has(name);
    seen.add(name);
    if (isScalarTerm(name) || name === 'features' || name === 'users') {
      if (repeated) damaged(`it has <${name}> twice`);
      if (isScalarTerm(name)) {
        const text = valueOf(child).trim();
        terms[name] = readTerm(name, text, dateOrder) ?? damaged(`its <${name}> cannot be ${quote(text)}`);
      } else readList(child, rest[name]);
    } else if (repeated || childElements(child)[0]) delete rest.fields[name];
    else rest.fields[name] = textOf(child);
  }

  for (const name of ['number', 'expiry'] as const) if (!terms[name]) damaged(`it has no <${name}>`);
  const expiry = terms.expiry as string;
  const expiresAt = NEVER.test(expiry) ? null : new Date(parseDate(expiry, dateOrder, true));
  return Object.assign(terms, { expiresAt }, rest) as License;
}
