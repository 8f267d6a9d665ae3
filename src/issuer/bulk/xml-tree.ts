// XML text -> plain elements. Every value stays text, so 007 stays 007.
import { fail, quote } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { unescape } from '../../format/xml/lexical.js';

const MOST_BYTES = 32 * MIB;

/** Names are without their prefixes. */
export interface Element {
  name: string;
  attributes: [name: string, value: string][];
  children: Element[];
  text: string;
}

/** As fast-xml-parser gives it with `preserveOrder`: one key for the name, and `:@` for the attributes. */
type ParsedNode = Record<string, unknown>;

function refuse(cause: string): never {
  fail('invalid-table', `This XML cannot be read: ${cause.replace(/\.$/, '')}. Correct it, or export it again.`);
}

function decoded(text: string): string {
  return unescape(text) ?? refuse(`${quote(text)} holds an entity that XML does not have`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function elementOf(name: string, nodes: ParsedNode[], attributes: Record<string, string> = {}): Element {
  const element: Element = { name: localName(name), attributes: [], children: [], text: '' };
  for (const [marked, value] of Object.entries(attributes)) {
    if (!/^@(xmlns(:|$)|xml:|xsi:)/.test(marked)) element.attributes.push([localName(marked.slice(1)), decoded(value)]);
  }
  for (const { ':@': own, ...node } of nodes) {
    for (const [key, content] of Object.entries(node)) {
      if (key === '#text') element.text += decoded(content as string);
      else if (key === '#cdata') element.text += (content as Record<string, string>[])[0]?.['#text'] ?? '';
      else element.children.push(elementOf(key, content as ParsedNode[], own as Record<string, string> | undefined));
    }
  }
  return element;
}

export async function readXmlTree(text: string): Promise<Element> {
  if (Buffer.byteLength(text) > MOST_BYTES)
    fail('too-large', `The XML is larger than ${MOST_BYTES / MIB} MiB. Export fewer orders at a time, or as CSV.`);
  // A note in CDATA may quote a web page.
  if (/<!DOCTYPE/i.test(text.replace(/<!\[CDATA\[[^]*?(\]\]>|$)|<!--[^]*?(-->|$)/g, '')))
    fail('invalid-table', 'This XML has a DOCTYPE, which can change its values. Remove it, or export as CSV.');
  const { XMLParser, XMLValidator } = await import('fast-xml-parser');
  const source = text.trimStart();
  // The parser itself takes a file that is cut short.
  const verdict = XMLValidator.validate(source);
  if (verdict !== true) refuse(`line ${verdict.err.line}: ${verdict.err.msg.replace(/\s+/g, ' ')}`);
  let nodes: ParsedNode[];
  try {
    nodes = new XMLParser({
      preserveOrder: true,
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      parseTagValue: false,
      parseAttributeValue: false,
      trimValues: false,
      // Its own decoder leaves &#252; as it is.
      processEntities: false,
      cdataPropName: '#cdata',
      ignoreDeclaration: true,
      ignorePiTags: true,
    }).parse(source) as ParsedNode[];
  } catch (error) {
    refuse((error as Error).message);
  }
  const [root, ...others] = elementOf('', nodes).children;
  return root && !others.length ? root : refuse('it must have one root element');
}
