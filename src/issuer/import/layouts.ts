// What the values of each known tool's licenses mean.
import { fail, quote } from '../../format/errors.js';
import { isScalarTerm } from '../../format/terms/license.js';
import { attribute, childElements } from '../../format/xml/tree.js';
import type { Target } from '../terms/targets.js';
import type { Authentic } from './authenticate.js';
import type { Value } from './values.js';

export type Destination = Target | { kind: 'user'; name: string };

export interface Layout {
  /** Undefined leaves the value to become a field. */
  destination(value: Value): Destination | undefined;
  /** The tool documents a missing expiry as perpetual. */
  perpetualByDefault?: boolean;
}

const IGNORE: Target = { kind: 'ignore', name: '' };

function termAt(terms: Record<string, string>, { path, key }: Value): Target | undefined {
  return key === undefined && Object.hasOwn(terms, path) ? { kind: 'term', name: terms[path]! } : undefined;
}

const RHINO: Layout = {
  destination: (value) =>
    termAt({ '@id': 'number', '@expiration': 'expiry', '@type': 'edition', name: 'licensee' }, value),
};

const STANDARD_TERMS = {
  Id: 'number',
  Expiration: 'expiry',
  Type: 'edition',
  'Customer/Name': 'licensee',
  'Customer/Email': 'email',
};
const STANDARD_ELEMENTS = ['Id', 'Type', 'Expiration', 'Quantity', 'Customer', 'LicenseAttributes', 'ProductFeatures'];

function standardDestination(value: Value): Destination | undefined {
  const { path, key, text } = value;
  if (key && path === 'ProductFeatures/Feature') return { kind: 'feature', name: key };
  if (key && path === 'LicenseAttributes/Attribute') return { kind: 'field', name: key };
  // As seats, it would demand activation.
  if (path === 'Quantity') return { kind: 'field', name: 'quantity' };
  if (['Customer', 'LicenseAttributes', 'ProductFeatures'].includes(path) && !text.trim()) return IGNORE;
  return termAt(STANDARD_TERMS, value);
}

/** Our own <lic>, at `prefix` in the signed content. */
function ownLayout(prefix: string): Layout {
  return {
    destination({ path: full, key, text }) {
      if (!full.startsWith(prefix)) return undefined;
      const path = full.slice(prefix.length);
      if (path === '@version' && !/^1(\.0)?$/.test(text))
        fail('unsupported', `It has the format version ${quote(text)}. Update licsign.`);
      if (path === '@Id' || path === '@version' || ((path === 'features' || path === 'users') && !text.trim()))
        return IGNORE;
      if (key && path === 'features/feature') return { kind: 'feature', name: key };
      if (key && path === 'users/user') return { kind: 'user', name: key };
      if (isScalarTerm(path)) return { kind: 'term', name: path };
      return key === undefined && !/[/@]/.test(path) ? { kind: 'field', name: path } : undefined;
    },
  };
}

export function layoutOf({ content, scheme }: Authentic): Layout {
  const names = childElements(content).map(({ local }) => local);
  if (content.local === 'lic') return ownLayout('');
  if (names.includes('lic')) return ownLayout('lic/');
  if (content.name === 'license' && attribute(content, 'id') && attribute(content, 'expiration')) return RHINO;
  // Under XML-DSig any tool may have written this root, and any other element could be its expiry.
  const exactly =
    names.includes('Id') &&
    names.includes('Type') &&
    names.every((name) => STANDARD_ELEMENTS.includes(name)) &&
    !content.attributes.length;
  if (
    content.name === 'License' &&
    (scheme === 'standard' || exactly || (names.includes('Id') && names.includes('Expiration')))
  ) {
    return { destination: standardDestination, perpetualByDefault: scheme === 'standard' || exactly };
  }
  return { destination: () => undefined };
}
