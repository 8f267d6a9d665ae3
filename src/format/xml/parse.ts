// text -> tree. A strict, single-pass reader of XML 1.0 with namespaces and without a DOCTYPE.
// One leniency: a no-break space counts as blank space in markup, since mail and web pages put it there.
// In the XML declaration, so does any other Unicode space.
import { damaged } from '../errors.js';
import { FORBIDDEN_CHARACTER, NAME, unescape } from './lexical.js';
import { attribute, bind, declaredPrefix, Kind, OUTERMOST_SCOPE, XML_NAMESPACE, XMLNS_NAMESPACE } from './tree.js';
import type { Scope, XmlAttribute, XmlElement, XmlLeaf, XmlName, XmlNode } from './tree.js';

const MAX_DEPTH = 32;
// Canonical XML repeats a namespace wherever it is used, so a small file could ask for gigabytes.
const MAX_NAMESPACE_CHARACTERS = 4194304;

const DECLARATION =
  /<\?xml\s+version\s*=\s*(["'])1\.\d+\1(\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\3)?(\s+standalone\s*=\s*(["'])(yes|no)\5)?\s*\?>/y;
const SPACE = /[ \t\r\n\xA0]*/y;

export interface XmlDocument {
  root: XmlElement;
  /** Every element, in document order. */
  elements: XmlElement[];
}

/**
 * Throws `malformed`, `unsupported` or `too-large`. With `verbatim`, line ends and the blank space in
 * attributes are not normalised, which is how .NET's `XmlDocument.Load` reads.
 */
export function parseXml(source: string, verbatim?: boolean): XmlDocument {
  const text = verbatim ? source : source.replace(/\r\n?/g, '\n');
  const elements: XmlElement[] = [];
  let namespaceCharacters = 0;
  let position = 0;

  function reject(cause: string): never {
    const line = text.slice(0, position).split('\n').length;
    damaged(position < text.length ? `its XML has ${cause} on line ${line}` : 'it is cut short');
  }

  function match(pattern: RegExp): string {
    pattern.lastIndex = position;
    return pattern.test(text) ? text.slice(position, (position = pattern.lastIndex)) : '';
  }

  function skip(literal: string): boolean {
    const found = text.startsWith(literal, position);
    if (found) position += literal.length;
    return found;
  }

  function upTo(literal: string): string {
    const from = position;
    position = text.indexOf(literal, from);
    return position < 0 ? damaged('it is cut short') : text.slice(from, position);
  }

  function through(literal: string): string {
    const content = upTo(literal);
    skip(literal);
    return content;
  }

  function readValue(raw: string): string {
    return unescape(raw) ?? reject('a bad & reference');
  }

  function readName(): XmlName {
    let prefix = '';
    let name = match(NAME) || reject('a bad name');
    let local = name;
    if (skip(':')) {
      prefix = name;
      local = match(NAME) || reject('a bad name');
      name += `:${local}`;
    }
    return { name, prefix, local, namespace: '' };
  }

  function readAttribute(): XmlAttribute {
    const read = readName() as XmlAttribute;
    match(SPACE);
    if (!skip('=')) reject('a bad attribute');
    match(SPACE);
    const raw = through(match(/["']/y) || reject('a bad attribute'));
    if (raw.includes('<')) reject('a bad attribute');
    read.value = readValue(verbatim ? raw : raw.replace(/[\t\n]/g, ' '));
    return read;
  }

  function readCommentOrInstruction(): XmlLeaf | undefined {
    if (skip('<!--')) {
      const value = through('--');
      return skip('>') ? { kind: Kind.Comment, value } : reject('a bad comment');
    }
    if (skip('<?')) {
      const { name, prefix } = readName();
      const space = match(/[ \t\r\n]*/y);
      const data = through('?>');
      if (prefix || /^xml$/i.test(name) || (data && !space)) reject('a bad declaration');
      return { kind: Kind.Instruction, value: `${name} ${data}` };
    }
    return undefined;
  }

  function readText(): XmlLeaf {
    const raw = upTo('<');
    if (raw.includes(']]>')) reject('a stray ]]>');
    const value = readValue(raw);
    // .NET keeps blank text that holds a decimal reference.
    return { kind: /[^ \t\r\n]/.test(value) || /#\d/.test(raw) ? Kind.Text : Kind.Space, value };
  }

  function resolve(named: XmlName, scope: Scope): void {
    named.namespace = scope[named.prefix] ?? reject('an undeclared prefix');
    namespaceCharacters += named.namespace.length;
    if (namespaceCharacters > MAX_NAMESPACE_CHARACTERS) damaged('it has too many namespaces', 'too-large');
  }

  function readElement(outer: Scope, depth: number, parent?: XmlElement): XmlElement {
    if (depth > MAX_DEPTH) damaged(`it is nested over ${MAX_DEPTH} levels deep`, 'too-large');
    const start = position;
    if (!skip('<')) reject('stray text');
    const { name, prefix, local } = readName();
    const attributes: XmlAttribute[] = [];
    let scope = outer;
    while (match(SPACE) && text[position] !== '/' && text[position] !== '>') {
      const read = readAttribute();
      const declared = declaredPrefix(read);
      if (declared !== undefined) {
        const { value } = read;
        const reserved =
          declared === 'xmlns' || value === XMLNS_NAMESPACE || (declared === 'xml') !== (value === XML_NAMESPACE);
        if (reserved || (declared && !value)) reject('a bad namespace');
        scope = bind(scope, outer, declared, value);
      }
      attributes.push(read);
    }
    const selfClosed = skip('/');
    if (!skip('>') || prefix === 'xmlns') reject('a bad tag');

    const element = {
      kind: Kind.Element,
      name,
      prefix,
      local,
      attributes,
      children: [] as XmlNode[],
      selfClosed,
      start,
    } as XmlElement;
    elements.push(element);
    resolve(element, scope);
    for (const read of attributes) if (read.prefix) resolve(read, scope);
    if (
      attributes[1] &&
      new Set(attributes.map((read) => `${read.local} ${read.namespace}`)).size < attributes.length
    ) {
      reject('a repeated attribute');
    }
    const space = attribute(element, 'xml:space');
    element.preserveSpace = space ? space === 'preserve' : !!parent?.preserveSpace;

    if (!selfClosed) {
      while (!skip('</')) {
        element.children.push(
          text[position] !== '<'
            ? readText()
            : skip('<![CDATA[')
              ? { kind: Kind.Cdata, value: through(']]>') }
              : (readCommentOrInstruction() ?? readElement(scope, depth + 1, element)),
        );
      }
      const closed = readName().name;
      match(SPACE);
      if (closed !== name || !skip('>')) reject('a mismatched end tag');
    }
    element.end = position;
    return element;
  }

  function skipMiscellany(): void {
    do match(SPACE);
    while (readCommentOrInstruction());
  }

  position = text.search(FORBIDDEN_CHARACTER);
  if (position >= 0) reject('a forbidden character');
  position = 0;
  match(DECLARATION);
  skipMiscellany();
  if (skip('<!DOCTYPE')) damaged('it has a DOCTYPE', 'unsupported');
  const root = readElement(OUTERMOST_SCOPE, 1);
  skipMiscellany();
  if (position < text.length) reject('stray text');
  return { root, elements };
}
