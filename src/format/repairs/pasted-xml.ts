// What mail, chat, browsers, word processors and shells do to XML.
// A repair here changes only what is ill-formed to every XML parser, so it cannot change what one of them reads.
import { unescape, withLineFeeds } from '../xml/lexical.js';
import { mayBeXml } from './copies.js';
import type { Copies } from './copies.js';

const HTML_TAG = /<\/?[a-z][^<>]*>/gi;

/** Escaped, since one character beyond ASCII doubles the memory of a whole built file and slows an app's start. */
const BENT_QUOTE = /[\u201C-\u201E]|\\"/g;

/** A start tag whose first value opens with a curly or an escaped quote. */
const BENT_TAG = /^<[^!?][^"'=]*=\s*[\u201C-\u201E\\]/;

/** A comment, an instruction, CDATA or a tag. */
const MARKUP = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|<!\[[^]*?(?:]]>|$)|<[^<>]*>/g;

/** The same, then the text after it, and the next start tag's `<` if that follows. */
const MARKUP_AND_TEXT = new RegExp(`(${MARKUP.source})([^<]*)(?=(<[^/!?])?)`, 'g');

/** A comment, or else the name in a start tag. An address or a link in angle brackets is neither. */
const START_TAG = /<!--[^]*?(?:-->|$)|<([^\s<>!?/@]+)[\s>]/g;

export function withoutHtml(text: string): string {
  // Quoted-printable mail breaks long lines with `=`, and writes that sign as =3D.
  const joined = text.includes('=3D') ? text.replace(/=\r?\n/g, '') : text;
  return joined.replace(HTML_TAG, '').replace(/&#?\w+;/g, (reference) => unescape(reference) ?? ' ');
}

/** A line break with nothing but indentation, invisible characters and the marks of quoting or folding. */
export function isLineBreak(text: string): boolean {
  const spaced = text.includes('\\') ? text.replace(/\\[rt]/g, ' ').replace(/\\n/g, '\n') : text;
  return /[\n\r\v\u2028]/.test(spaced) && !/[^\s\p{Cf}>|+-]|-->/u.test(spaced);
}

export function isGap(text: string): boolean {
  return text.trim() === '' || isLineBreak(text);
}

/** With line feeds for a word processor's line and page breaks, which XML forbids. */
export function withPlainBreaks(text: string): string {
  return text.replace(/[\v\f]/g, '\n');
}

/** With straight quotes around its attributes, and plain breaks. */
function tidyXml(xml: string): string {
  const tidy = withPlainBreaks(xml);
  if (tidy.search(BENT_QUOTE) < 0) return tidy;
  return tidy.replace(MARKUP, (tag) => (BENT_TAG.test(tag) ? tag.replace(BENT_QUOTE, '"') : tag));
}

/** Tidied, and with nothing between its elements. Values stay as they are. */
export function squeeze(xml: string): string {
  return withLineFeeds(tidyXml(xml)).replace(MARKUP_AND_TEXT, (whole, tag: string, text: string, startTag?: string) =>
    (startTag || /^<\/|\/>$/.test(tag)) && isGap(text) ? tag : whole,
  );
}

/** The root element around the whole first copy, tidied. Undefined when it lacks its start or its end. */
export function cutXml({ text, signed: [copy = ''], starts: [first = 0, second] }: Copies): string | undefined {
  const declaration = Math.max(0, text.lastIndexOf('<?xml ', first));
  const stretch = text.slice(declaration, second);
  for (const { 1: name, index } of stretch.matchAll(START_TAG)) {
    if (name === undefined) continue;
    const endTag = stretch.lastIndexOf(`</${name}`);
    const end = stretch.indexOf('>', endTag) + 1;
    if (declaration + index > first || declaration + end < first + copy.length) return undefined;
    const xml = stretch.slice(index, end);
    // In a program's string, the quotes in values are escaped too.
    const isString = (!mayBeXml(text) || text.startsWith('<?xml version=\\')) && !/[^\\]"/.test(xml);
    return tidyXml(isString ? xml.replace(/\\"/g, '"') : xml);
  }
  return undefined;
}
