// tree -> the text of a file. Values are written so that editors and mail have nothing in them to change.
import { writeAttribute } from './canonical.js';
import { escape, NAME } from './lexical.js';
import { writeLeaf } from './outer-xml.js';
import { Kind } from './tree.js';
import type { XmlElement, XmlNode } from './tree.js';

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

// Besides markup: line ends of every kind, other invisible characters, and the marks that reorder text.
const IN_TEXT = /[&<>\t\n\r\x7F-\xA0\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069\uFEFF]/g;
const IN_ATTRIBUTE = new RegExp(`"|${IN_TEXT.source}`, 'g');

const WHOLE_NAME = new RegExp(`^(?!$)${NAME.source}$`);

/** Whether this can name an element, without a prefix. */
export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

function textNodes(value: string): XmlNode[] {
  return value === '' ? [] : [{ kind: Kind.Text, value }];
}

export function element(
  name: string,
  content: string | XmlNode[],
  attributes: Record<string, string> = {},
  namespace: string = '',
): XmlElement {
  const children = typeof content === 'string' ? textNodes(content) : content;
  return {
    kind: Kind.Element,
    name,
    prefix: '',
    local: name,
    namespace,
    attributes: Object.entries(attributes).map(([local, value]) => ({
      name: local,
      prefix: '',
      local,
      namespace: '',
      value,
    })),
    children,
    selfClosed: children.length === 0,
    preserveSpace: false,
    start: 0,
    end: 0,
  };
}

export function writeXml(node: XmlNode): string {
  if (node.kind === Kind.Space) return escape(node.value, /\r/g);
  // .NET drops blank text unless it is written as decimal references.
  if (node.kind === Kind.Text && /^[ \t\r\n]+$/.test(node.value))
    return node.value.replace(/[^]/g, (char) => `&#${char.charCodeAt(0)};`);
  if (node.kind !== Kind.Element) return writeLeaf(node, IN_TEXT);
  const tag = node.name + node.attributes.map(({ name, value }) => writeAttribute(name, value, IN_ATTRIBUTE)).join('');
  return node.selfClosed ? `<${tag}/>` : `<${tag}>${node.children.map(writeXml).join('')}</${node.name}>`;
}
