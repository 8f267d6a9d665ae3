// XML text -> plain elements. Every value stays text, so 007 stays 007.
import { fail } from '../../format/errors.js';
import { MIB } from '../../format/text.js';
import { localName, walkXml } from './xml-events.js';

const MOST_BYTES = 32 * MIB;
const MOST_NODES = 1_500_000;

/** Names are without their prefixes. */
export interface Element {
  name: string;
  attributes: [name: string, value: string][];
  children: Element[];
  text: string;
}

function tooLarge(what: string): never {
  fail('too-large', `The XML ${what}. Export fewer orders at a time, or as CSV.`);
}

export function readXmlTree(text: string): Element {
  if (Buffer.byteLength(text) > MOST_BYTES) tooLarge(`is larger than ${MOST_BYTES / MIB} MiB`);
  const document: Element = { name: '', attributes: [], children: [], text: '' };
  const outer: Element[] = [];
  let current = document;
  let nodes = 0;
  try {
    walkXml([text.trimStart()], {
      open(name, written) {
        const attributes = Object.entries(written)
          .filter(([key]) => !/^(xmlns(:|$)|xml:|xsi:)/.test(key))
          .map(([key, value = '']): [string, string] => [localName(key), value]);
        nodes += 1 + attributes.length;
        if (nodes > MOST_NODES) tooLarge(`has more than ${MOST_NODES.toLocaleString('en')} elements and attributes`);
        if (outer.push(current) > 100) tooLarge('is nested over 100 levels deep');
        const element: Element = { name, attributes, children: [], text: '' };
        current.children.push(element);
        current = element;
      },
      text(part) {
        if (current.text || part.trim()) current.text += part;
      },
      close() {
        // A list that grew by `push` has room to spare, which would double the tree's memory.
        current.children = current.children.slice();
        current = outer.pop() ?? document;
      },
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    fail('invalid-table', `This XML cannot be read: ${error.message}. Correct it, or export it again.`);
  }
  return document.children[0] ?? document;
}
