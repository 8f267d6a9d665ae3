// A long revocation list is too big for a tree. Its entries are read where they stand, and only the rest is parsed.
import { utf8 } from '#platform';
import { joinBytes } from './bytes.js';
import type { Bytes } from './bytes.js';
import { damaged, quote, unsupported } from './errors.js';
import { parseIsoDate } from './terms/dates.js';
import { CANONICAL_TEXT } from './xml/canonical.js';
import { LAYOUT } from './xml/layout.js';
import { escape, unescape } from './xml/lexical.js';
import { attribute, childElements, textOf } from './xml/tree.js';
import type { XmlElement } from './xml/tree.js';

/** Up to this length, a list has room in a tree. */
const SHORT = 256 * 1024;

const OPEN = '<number>';
const CLOSE = '</number>';

export interface SplitList {
  /** The file with one empty entry in place of the long run. */
  frame: string;
  /** The run of entries; "" for a short list. */
  run: string;
}

function refuse(): never {
  damaged('its list is not as licsign writes it');
}

export function splitList(text: string): SplitList {
  if (text.length <= SHORT) return { frame: text, run: '' };
  const from = text.indexOf(OPEN) + OPEN.length;
  const to = text.lastIndexOf(CLOSE);
  if (from < OPEN.length || text.length - (to - from) > SHORT) refuse();
  return { frame: text.slice(0, from) + text.slice(to), run: text.slice(from - OPEN.length, to + CLOSE.length) };
}

export function* numbersIn(run: string): Generator<string> {
  const entry = /\s*<number>([^<]*)<\/number>/y;
  while (entry.lastIndex < run.length) {
    const raw = entry.exec(run)?.[1];
    const number = raw === undefined || raw.length > SHORT ? undefined : unescape(raw);
    yield number ?? refuse();
  }
}

/** The signed bytes: the frame's canonical `xml`, with the run in place of the empty entry, as licsign lays it out. */
export function withRun(xml: string, run: string): Bytes {
  if (run === '') return utf8(xml);
  const at = xml.indexOf(OPEN + CLOSE) + OPEN.length;
  if (at < OPEN.length) refuse();
  const parts: Bytes[] = [];
  let pending = xml.slice(0, at);
  let count = 0;
  for (const number of numbersIn(run)) {
    if (count++ > 0) pending += `${CLOSE}${LAYOUT}  ${OPEN}`;
    pending += escape(number, CANONICAL_TEXT);
    if (pending.length < SHORT) continue;
    parts.push(utf8(pending));
    pending = '';
  }
  return joinBytes([...parts, utf8(pending + xml.slice(at))]);
}

export interface Revocations {
  /** A long list also has "", from its frame. No license has that number. */
  numbers: ReadonlySet<string>;
  /** When the list was signed; 0 when it does not say. */
  issued: number;
}

/** What the frame's `<revoked>` and the run hold together. */
export function listIn(element: XmlElement, run: string): Revocations {
  const version = attribute(element, 'version');
  if (version !== '1') unsupported(`format version ${quote(version)}`);
  const numbers = new Set(numbersIn(run));
  for (const entry of childElements(element)) numbers.add(textOf(entry));
  return { numbers, issued: parseIsoDate(attribute(element, 'issued') ?? '') || 0 };
}
