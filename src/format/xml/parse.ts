// text -> tree. A strict, single-pass reader of XML 1.0 with namespaces and without a DOCTYPE.
import { damaged } from '../errors.js';
import { FORBIDDEN_CHARACTER, NAME, unescape, withLineFeeds } from './lexical.js';
import { Scanner } from './scanner.js';
import { attribute, bind, declaredPrefix, Kind, OUTERMOST_SCOPE, XML_NAMESPACE, XMLNS_NAMESPACE } from './tree.js';
import type { Scope, XmlAttribute, XmlElement, XmlLeaf, XmlName } from './tree.js';

const MAX_DEPTH = 32;
const MAX_ELEMENTS = 50_000;
// Canonical XML repeats a namespace wherever it is used, so a small file could ask for gigabytes.
const MAX_NAMESPACE_CHARACTERS = 2_097_152;
const MAX_NAMESPACE_GROWTH = 16;

// Any Unicode space counts as blank here, since mail and web pages put them in.
const DECLARATION =
  /<\?xml\s+version\s*=\s*(["'])1\.\d+\1(\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\3)?(\s+standalone\s*=\s*(["'])(yes|no)\5)?\s*\?>/y;

export interface XmlDocument {
  /** What was parsed. */
  text: string;
  root: XmlElement;
  /** Every element, in document order. */
  elements: XmlElement[];
}

function readName(scanner: Scanner): XmlName {
  const first = scanner.match(NAME);
  if (first === '') scanner.reject('a bad name');
  if (!scanner.skip(':')) return { name: first, prefix: '', local: first, namespace: '' };
  const local = scanner.match(NAME);
  if (local === '') scanner.reject('a bad name');
  return { name: `${first}:${local}`, prefix: first, local, namespace: '' };
}

function valueOf(raw: string, scanner: Scanner): string {
  return unescape(raw) ?? scanner.reject('a bad & reference');
}

function readAttribute(scanner: Scanner): XmlAttribute {
  const { name, prefix, local } = readName(scanner);
  scanner.skipSpace();
  if (!scanner.skip('=')) scanner.reject('a bad attribute');
  scanner.skipSpace();
  const quoteMark = scanner.match(/["']/y);
  if (quoteMark === '') scanner.reject('a bad attribute');
  const raw = scanner.through(quoteMark);
  if (raw.includes('<')) scanner.reject('a bad attribute');
  const value = valueOf(withLineFeeds(raw).replace(/[\t\n]/g, ' '), scanner);
  return { name, prefix, local, namespace: '', value, raw };
}

function literal(kind: XmlLeaf['kind'], raw: string): XmlLeaf {
  return { kind, value: withLineFeeds(raw), raw };
}

function readCommentOrInstruction(scanner: Scanner): XmlLeaf | undefined {
  if (scanner.skip('<!--')) {
    const raw = scanner.through('--');
    if (!scanner.skip('>')) scanner.reject('a bad comment');
    return literal(Kind.Comment, raw);
  }
  if (scanner.skip('<?')) {
    const { name, prefix } = readName(scanner);
    const spaced = scanner.match(/[ \t\r\n]*/y) !== '';
    const data = scanner.through('?>');
    if (prefix !== '' || /^xml$/i.test(name) || (data !== '' && !spaced)) scanner.reject('a bad declaration');
    return literal(Kind.Instruction, `${name} ${data}`);
  }
  return undefined;
}

/** Undefined when an element comes next. */
function readLeaf(scanner: Scanner): XmlLeaf | undefined {
  if (scanner.sees('<')) {
    if (scanner.skip('<![CDATA[')) return literal(Kind.Cdata, scanner.through(']]>'));
    return readCommentOrInstruction(scanner);
  }
  const raw = scanner.upTo('<');
  if (raw.includes(']]>')) scanner.reject('a stray ]]>');
  const value = valueOf(withLineFeeds(raw), scanner);
  // .NET keeps blank text that holds a decimal reference.
  return { kind: /[^ \t\r\n]/.test(value) || /#\d/.test(raw) ? Kind.Text : Kind.Space, value, raw };
}

function mayDeclare(prefix: string, namespace: string): boolean {
  if (prefix === 'xmlns' || namespace === XMLNS_NAMESPACE) return false;
  if (prefix === 'xml' || namespace === XML_NAMESPACE) return prefix === 'xml' && namespace === XML_NAMESPACE;
  // Only the default namespace can be taken back.
  return prefix === '' || namespace !== '';
}

function scopeWithin(outer: Scope, attributes: XmlAttribute[], scanner: Scanner): Scope {
  let scope = outer;
  for (const read of attributes) {
    const prefix = declaredPrefix(read);
    if (prefix === undefined) continue;
    if (!mayDeclare(prefix, read.value)) scanner.reject('a bad namespace');
    scope = bind(scope, outer, prefix, read.value);
  }
  return scope;
}

function hasRepeats(attributes: XmlAttribute[]): boolean {
  return new Set(attributes.map(({ local, namespace }) => `${local} ${namespace}`)).size < attributes.length;
}

function skipMiscellany(scanner: Scanner): void {
  do scanner.skipSpace();
  while (readCommentOrInstruction(scanner));
}

/** Reads as far as the end of the root element. Whatever follows is left for `requireEnd`. */
export function parseThroughRoot(text: string): XmlDocument {
  const scanner: Scanner = new Scanner(text);
  const elements: XmlElement[] = [];
  let namespaceRoom = Math.min(MAX_NAMESPACE_CHARACTERS, text.length * MAX_NAMESPACE_GROWTH);

  function namespaceOf(prefix: string, scope: Scope): string {
    const namespace = scope[prefix] ?? scanner.reject('an undeclared prefix');
    namespaceRoom -= namespace.length;
    if (namespaceRoom < 0) damaged('it has too many namespaces', 'too-large');
    return namespace;
  }

  function readElement(outer: Scope, depth: number, spacePreserved: boolean): XmlElement {
    if (depth > MAX_DEPTH) damaged(`it is nested over ${MAX_DEPTH} levels deep`, 'too-large');
    if (elements.length === MAX_ELEMENTS) damaged('it has too many elements', 'too-large');
    const start = scanner.position;
    if (!scanner.skip('<')) scanner.reject('stray text');
    const { name, prefix, local } = readName(scanner);
    const attributes: XmlAttribute[] = [];
    while (scanner.skipSpace() && !scanner.sees('/') && !scanner.sees('>')) {
      attributes.push(readAttribute(scanner));
    }
    const scope = scopeWithin(outer, attributes, scanner);
    const selfClosed = scanner.skip('/');
    if (!scanner.skip('>') || prefix === 'xmlns') scanner.reject('a bad tag');

    const element: XmlElement = {
      kind: Kind.Element,
      name,
      prefix,
      local,
      namespace: namespaceOf(prefix, scope),
      attributes,
      children: [],
      selfClosed,
      preserveSpace: spacePreserved,
      start,
      end: start,
    };
    elements.push(element);
    for (const read of attributes) if (read.prefix !== '') read.namespace = namespaceOf(read.prefix, scope);
    if (attributes.length > 1 && hasRepeats(attributes)) scanner.reject('a repeated attribute');
    const space = attribute(element, 'xml:space');
    if (space) element.preserveSpace = space === 'preserve';

    if (!selfClosed) {
      while (!scanner.skip('</')) {
        element.children.push(readLeaf(scanner) ?? readElement(scope, depth + 1, element.preserveSpace));
      }
      const closed = readName(scanner).name;
      scanner.skipSpace();
      if (closed !== name || !scanner.skip('>')) scanner.reject('a mismatched end tag');
    }
    element.end = scanner.position;
    return element;
  }

  const forbidden = text.search(FORBIDDEN_CHARACTER);
  if (forbidden >= 0) {
    scanner.position = forbidden;
    scanner.reject('a forbidden character');
  }
  scanner.match(DECLARATION);
  skipMiscellany(scanner);
  if (scanner.sees('<!DOCTYPE')) damaged('it has a DOCTYPE', 'unsupported');
  const root = readElement(OUTERMOST_SCOPE, 1, false);
  return { text, root, elements };
}

export function requireEnd(document: XmlDocument): XmlDocument {
  const scanner = new Scanner(document.text, document.root.end);
  skipMiscellany(scanner);
  if (!scanner.atEnd()) scanner.reject('stray text');
  return document;
}

/** Throws `malformed`, `unsupported` or `too-large`. */
export function parseXml(text: string): XmlDocument {
  return requireEnd(parseThroughRoot(text));
}
