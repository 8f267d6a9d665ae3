// XML as a stream of events, so that a large export or sheet is never held as a parser's own tree.
import { SaxesParser } from 'saxes';

export type Attributes = Record<string, string | undefined>;

/** Elements are named without their prefixes. Attributes keep theirs. */
export interface XmlHandlers {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Throws a SyntaxError unless the text is well-formed and has no DOCTYPE. */
export function walkXml(chunks: Iterable<string>, handlers: XmlHandlers): void {
  const parser = new SaxesParser();
  parser.on('error', ({ message }) => {
    // Shops pass on control characters from customers' notes. They are refused only in a term.
    if (message.endsWith(': disallowed character.')) return;
    throw new SyntaxError(message.replace(/^(\d+):\d+(.*?)\.?$/, 'line $1$2'));
  });
  parser.on('doctype', () => {
    throw new SyntaxError('it has a DOCTYPE, which can change its values');
  });
  parser.on('opentag', ({ name, attributes }) => handlers.open?.(localName(name), attributes));
  parser.on('text', (text) => handlers.text?.(text));
  parser.on('cdata', (text) => handlers.text?.(text));
  parser.on('closetag', ({ name }) => handlers.close?.(localName(name)));
  for (const chunk of chunks) parser.write(chunk);
  parser.close();
}
