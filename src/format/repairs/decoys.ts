// Refuses text in which another reader could find other terms than the verifier does.
import { damaged, fail } from '../errors.js';
import type { XmlDocument } from '../xml/parse.js';
import { count, mayBeXml, SIGNED_NAMES, tagsNamed, withoutMentions } from './copies.js';
import type { Copies } from './copies.js';
import { squeeze } from './pasted-xml.js';

/**
 * Entities can spell a license that no search finds. The DOCTYPE of an HTML mail, a property list or Java's
 * properties declares none.
 */
export const DOCTYPE =
  /<!ENTITY|<!DOCTYPE(?!\s+(html|plist|properties)(\s+SYSTEM|\s*PUBLIC\s+\\?["']-[\w\s/.+-]*\\?["'])?(\s+\\?["'](about:legacy-compat|https?:\/\/(www\.w3\.org|www\.apple\.com\/DTDs|java\.sun\.com\/dtd)\/[\w/.-]*)\\?["'])?\s*>)/i;

/** Ends a comment, an instruction or CDATA. */
const END_OF_HIDING = /(--|\?|]])>/;

/** As in "see <expiry>...</expiry>". */
const ELLIPSIS = />[.\u2026]+</;

const EXPIRY = /<expiry>[^<]*<\/expiry>/g;

export function refuseSecond(): never {
  const cause = 'it holds more than one license, or a part of another';
  fail('malformed', `This text cannot be used: ${cause}. Paste only the newest license.`, { cause });
}

/** A mail may quote the expiry that the license has, or leave the date out. Neither gives a reader another term. */
function withoutQuotedExpiry(words: string, copy: string): string {
  const own = END_OF_HIDING.test(copy) ? undefined : copy.match(EXPIRY)?.[0];
  return words.replace(EXPIRY, (expiry) => (expiry === own || ELLIPSIS.test(expiry) ? ' ' : expiry));
}

/** What a repair would keep of the text. */
export interface Kept {
  /** The root element, if it is cut out as XML. */
  xml: string;
  /** The signed element. */
  copy: string;
  /** Text of it that a placeholder stands for. */
  lifted: string;
}

/** Outside the copies, a mail may mention `<lic>`, but no reader must be able to make a license of it. */
export function refuseDecoys({ text, signed, rest }: Copies, { xml, copy, lifted }: Kept): void {
  const isMail = !mayBeXml(text);
  // Zero bytes are part of another encoding, and quoted-printable mail breaks long lines with `=`.
  if (DOCTYPE.test((isMail ? rest : text + lifted).replace(/\0|=\r?\n/g, ''))) {
    damaged('it has a DOCTYPE', 'unsupported');
  }
  // The root may be named as the signed element is.
  const root = END_OF_HIDING.test(xml) ? undefined : /^<(lic)>/i.exec(xml)?.[1];
  const words = isMail ? withoutQuotedExpiry(rest, copy) : rest;
  const outside = (root ? words.replace(`</${root}>`, '') : words).replace(/\0/g, '');
  const has = (pattern: string): boolean => new RegExp(pattern, 'i').test(outside);

  // In UTF-16, half of a letter in a prefix may be a space.
  if (rest.includes('\0') && has(`:(?:${SIGNED_NAMES.join('|')})(?![\\w.:@-])`)) refuseSecond();
  const startTag = tagsNamed(SIGNED_NAMES, '');
  // A mail may show a start tag as it stands in the file. In what may be XML, only a bare one is a mention.
  const noMention = startTag + (isMail ? '[^<]*/>' : '(?!\\s*>)');
  if (has(tagsNamed(SIGNED_NAMES, '/')) || has(noMention)) refuseSecond();
  // A mention has no end tag of its own. A lax parser needs none, and a comment can lend it the end tag of a copy.
  if (has(startTag) && (has(tagsNamed(['number', 'expiry'], '/')) || END_OF_HIDING.test(signed.join('') + lifted))) {
    refuseSecond();
  }
}

/** What was cut off may turn the document's comments inside out, so each signed tag in it must be an element. */
export function refuseHidden({ text, root, elements }: XmlDocument, lifted: string): void {
  const seen = elements.filter(({ local }) => SIGNED_NAMES.includes(local));
  if (count(tagsNamed(SIGNED_NAMES, ''), withoutMentions(text.slice(root.start) + lifted)) > seen.length)
    refuseSecond();
}

/** What is left of a copy after any trip through HTML, quoted-printable mail or a program's string. */
function lettersOf(copy: string): string {
  return copy.replace(/=(3D)?([\dA-F]{2})?|\\[rnt]|[^\w=\\]+|\\/g, '');
}

function differ(copies: string[], essenceOf: (copy: string) => string): boolean {
  const distinct = [...new Set(copies)];
  return distinct.length > 1 && new Set(distinct.map(essenceOf)).size > 1;
}

/** The same license quoted twice is still one. A parser may take any `plain` copy, but none of the `encoded` ones. */
export function refuseDifferent(plain: string[], encoded: string[]): void {
  if (differ(plain, squeeze) || differ([...plain.slice(0, 1), ...encoded], lettersOf)) refuseSecond();
}
