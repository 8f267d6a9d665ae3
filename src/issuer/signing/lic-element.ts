// terms -> <lic>.
import { SCALAR_TERMS } from '../../format/terms/license.js';
import type { XmlElement } from '../../format/xml/tree.js';
import { element } from '../../format/xml/write.js';
import type { Wording } from '../terms/types.js';
import type { Format } from './signature.js';

function list(item: string, entries: Record<string, string>): XmlElement[] {
  const items = Object.entries(entries).map(([name, value]) => element(item, value, { name }));
  return items.length ? [element(`${item}s`, items)] : [];
}

export function licElement({ scalars, features, users, fields }: Wording, format: Format = 'xmldsig'): XmlElement {
  const children = [
    ...SCALAR_TERMS.filter((name) => scalars[name] !== undefined).map((name) => element(name, scalars[name]!)),
    ...list('feature', features),
    ...list('user', users),
    ...Object.entries(fields).map(([name, value]) => element(name, value)),
  ];
  return element('lic', children, format === 'xmldsig' ? { Id: 'lic' } : {});
}
