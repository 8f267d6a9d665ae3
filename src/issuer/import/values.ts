import { attribute, childElements, declaredPrefix, textOf } from '../../format/xml/tree.js';
import type { XmlElement } from '../../format/xml/tree.js';

/** One piece of signed content. */
export interface Value {
  /** From the signed element: `@id`, `Customer/Name`, `ProductFeatures/Feature`. */
  path: string;
  /** The `name` attribute of an element that holds only text. */
  key: string | undefined;
  text: string;
}

/** Every attribute and text under an element, in document order. */
export function valuesOf(element: XmlElement, path: string = ''): Value[] {
  const below = (step: string): string => (path ? `${path}/${step}` : step);
  const children = childElements(element);
  const key = path && !children.length ? attribute(element, 'name') || undefined : undefined;
  const attributes = element.attributes
    .filter((given) => declaredPrefix(given) === undefined && given.prefix !== 'xml' && !(key && given.name === 'name'))
    .map(({ local, value }) => ({
      path: key ? `${path}[${key}]/@${local}` : below(`@${local}`),
      key: undefined,
      text: value,
    }));
  const text = textOf(element);
  const hasValue = children.length || !path ? text.trim() : key || text || !attributes.length;
  return [
    ...attributes,
    ...(hasValue ? [{ path: path || element.local, key, text }] : []),
    ...children.flatMap((child) => valuesOf(child, below(child.local))),
  ];
}

export function labelOf({ path, key }: Value): string {
  return key === undefined ? path : `${path}[${key}]`;
}
