// Signed content -> its values, each with a label that names no other.
import { attribute, childElements, declaredPrefix, holdsElements, textOf } from '../../format/xml/tree.js';
import type { XmlAttribute, XmlElement } from '../../format/xml/tree.js';

/** One piece of signed content. */
export interface Value {
  /** From the signed element: `@id`, `Customer/Name`, `ProductFeatures/Feature`. Repeated elements share it. */
  path: string;
  /** The `name` attribute of an element that holds only text. */
  key: string | undefined;
  /** How messages list it: `Validity/End`, `Attr[Expires]`, `Module[#2]`. */
  label: string;
  /** The label with its element's key, which fits in files that repeat that element too. */
  keyedLabel: string;
  /** Its element's attributes and the text just before, any of which may say what the value is. */
  captions: string[];
  text: string;
}

interface Place {
  path: string;
  label: string;
  keyedLabel: string;
  before: string;
}

/** What a terminal would show otherwise, or `--map` would trim. */
const INVISIBLE = /[\p{C}\s]/gu;
/** A key that can be read off a list and pasted between double quotes. */
const PLAIN_KEY = /^(?!#)[^\p{C}\u2028\u2029[\],"$`\\!%]{1,80}$/u;
const KEY_NAMES = ['name', 'key', 'id'];

function below(parent: string, step: string): string {
  return parent ? `${parent}/${step}` : step;
}

function visible(name: string): string {
  return name.replace(INVISIBLE, '_');
}

function countsOf(names: (string | undefined)[]): Map<string | undefined, number> {
  const counts = new Map<string | undefined, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

function nameOfLeaf(element: XmlElement): string | undefined {
  return holdsElements(element) ? undefined : attribute(element, 'name') || undefined;
}

/** `Attr[Expires]`, for an element that an attribute or a child names. */
function keyedStep(element: XmlElement): string | undefined {
  const candidates = [
    ...element.attributes.map(({ local, value }) => ({ local, value })),
    ...childElements(element).map((child) => ({ local: child.local, value: textOf(child) })),
  ];
  const [named] = KEY_NAMES.flatMap((name) => candidates.filter(({ local }) => local.toLowerCase() === name));
  const key = nameOfLeaf(element) ?? named?.value ?? '';
  return PLAIN_KEY.test(key) ? `${visible(element.local)}[${key}]` : undefined;
}

function valuesBelow(element: XmlElement, parent: Place): Value[] {
  const children = childElements(element);
  const names = countsOf(children.map(({ local }) => local));
  const keyedSteps = children.map(keyedStep);
  const keyed = countsOf(keyedSteps);
  const positions = new Map<string, number>();
  let before = '';
  return children.flatMap((child, index) => {
    const position = (positions.get(child.local) ?? 0) + 1;
    positions.set(child.local, position);
    const withKey = keyedSteps[index];
    const isRepeated = names.get(child.local) !== 1;
    let step = visible(child.local);
    if (withKey && keyed.get(withKey) === 1 && (isRepeated || nameOfLeaf(child))) step = withKey;
    else if (isRepeated) step += `[#${position}]`;
    const place = {
      path: below(parent.path, child.local),
      label: below(parent.label, step),
      keyedLabel: below(parent.label, withKey ?? step),
      before,
    };
    before = textOf(child);
    return valuesAt(child, place);
  });
}

function valuesAt(element: XmlElement, place: Place): Value[] {
  const { path, label, keyedLabel } = place;
  const key = path ? nameOfLeaf(element) : undefined;
  const captions = [...element.attributes.map(({ value }) => value), place.before];
  const isValue = (given: XmlAttribute): boolean =>
    declaredPrefix(given) === undefined && given.prefix !== 'xml' && !(key && given.name === 'name');
  const attributes = element.attributes.filter(isValue).map(({ local, value }) => ({
    path: key ? `${path}[${key}]/@${local}` : below(path, `@${local}`),
    key: undefined,
    label: below(label, `@${visible(local)}`),
    keyedLabel: below(keyedLabel, `@${visible(local)}`),
    captions,
    text: value,
  }));
  const text = textOf(element);
  const hasValue = holdsElements(element) || !path ? text.trim() : key || text || !attributes.length;
  const own = { path: path || element.local, key, label: label || visible(element.local), keyedLabel, captions, text };
  return [...attributes, ...(hasValue ? [own] : []), ...valuesBelow(element, place)];
}

/** Every attribute and text under an element, in document order. */
export function valuesOf(element: XmlElement): Value[] {
  const values = valuesAt(element, { path: '', label: '', keyedLabel: '', before: '' });
  // Attributes of two namespaces may still share a label, and so may the root's text and a child.
  const taken = new Set(values.map(({ label }) => label));
  const seen = new Map<string, number>();
  for (const value of values) {
    const { label } = value;
    let count = (seen.get(label) ?? 0) + 1;
    if (count > 1) {
      while (taken.has(`${label}[#${count}]`)) count++;
      value.label = `${label}[#${count}]`;
    }
    seen.set(label, count);
  }
  return values;
}
