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
const BETWEEN_AS_SIGNED = `${CLOSE}${LAYOUT}  ${OPEN}`;
const BETWEEN_AS_RECEIVED = /<\/number>\s*<number>/;

/** A reference, a `>` in a number, or other space between entries than was signed. Most lists have none. */
const MAY_BE_RESPELLED = /&|>[^<]*>|<\/number>(?!\n {4}<number>|$)/;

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

function numberIn(raw: string): string {
  return (raw.includes('<') ? undefined : unescape(raw)) ?? refuse();
}

/** The run's numbers, some thousands at a time, so that a list which has not verified yet takes little memory. */
function* batchesIn(run: string): Generator<string[]> {
  let rest = run;
  while (rest !== '') {
    const end = rest.lastIndexOf(CLOSE, SHORT);
    if (end < 0 || !rest.startsWith(OPEN)) refuse();
    yield rest.slice(OPEN.length, end).split(BETWEEN_AS_RECEIVED).map(numberIn);
    rest = rest.slice(end + CLOSE.length).trim();
  }
}

/** From the run's first number to its last, in the canonical form. */
function asSigned(run: string): Bytes[] {
  if (!MAY_BE_RESPELLED.test(run)) return [utf8(run.slice(OPEN.length, -CLOSE.length))];
  return Array.from(batchesIn(run), (numbers, index) => {
    const text = numbers.map((number) => escape(number, CANONICAL_TEXT)).join(BETWEEN_AS_SIGNED);
    return utf8(index === 0 ? text : BETWEEN_AS_SIGNED + text);
  });
}

/** The signed bytes: the frame's canonical `xml`, with the run in place of the empty entry, as licsign lays it out. */
export function withRun(xml: string, run: string): Bytes {
  if (run === '') return utf8(xml);
  const at = xml.indexOf(OPEN + CLOSE) + OPEN.length;
  if (at < OPEN.length) refuse();
  return joinBytes([utf8(xml.slice(0, at)), ...asSigned(run), utf8(xml.slice(at))]);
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
  const numbers = new Set<string>();
  for (const batch of batchesIn(run)) for (const number of batch) numbers.add(number);
  for (const entry of childElements(element)) numbers.add(textOf(entry));
  return { numbers, issued: parseIsoDate(attribute(element, 'issued') ?? '') || 0 };
}
