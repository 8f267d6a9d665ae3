// Refuses text in which a parser that obeys the declared encoding could find other terms than the verifier does.
import { decode, declaredEncoding, fromWindows1252, unicodeEncoding } from '../encoding.js';
import { damaged, quote, unsupported } from '../errors.js';
import { count, SIGNED_NAMES, tagsNamed } from './copies.js';
import { DOCTYPE, refuseSecond } from './decoys.js';

/**
 * In these encodings, every byte below 128 is its ASCII character, or else zero bytes give the encoding away.
 * The names here and below have no punctuation and no leading `x-`.
 */
const PLAIN_ENCODING =
  /^(utf(8|16|32)([lb]e|bom|sig)?|unicode(fffe)?|(iso10646)?ucs[24]|(us)?ascii|iso646us|ansi(x341968)?|system|iso8859\d+i?|(iso)?latin\d+|(windows|cp|ibm)0*(125\d|437|7(20|37|75)|8[56]\d|874|65001)|koi8.|tis620|mac(intosh|roman|ce|cyrillic|greek))$/i;

/** In these, a byte above 127 may start a character that swallows the next byte or two, even if they are markup. */
const DOUBLE_BYTE_ENCODING =
  /^(s(hift)?jis|euc(jp|kr|tw)|iso2022jp|gb(k|2312(80)?|18030)|big5(hkscs)?|ksc56011987|(windows|cp|ms)(31j|9(32|36|49|50)))$/i;

/** ISO 2022 switches its character set with these, even within a name. XML forbids them. */
const SHIFT = /[\x0E\x0F\x1B]/;

/** In any other encoding, the bytes of a no-break space may be a letter, and so a part of the name before it. */
const KEEPS_NO_BREAK_SPACE = /^(utf|uni|ucs|iso(8859|10646)|(iso)?latin|(windows|cp)125)/i;

const NO_BREAK_SPACE_IN_TAG = /<(?![!?])(?:[^<>"']|"[^<"]*"|'[^<']*')*\xA0/;

/** `<?xm` in EBCDIC, as UTF-8 or a code page reads it. */
const EBCDIC = /^Lo[^\0-\x7F]{2}/;

/** Unicode, and common pages that lack no byte. In others, .NET may read a `?`, which starts or ends an instruction. */
const ONE_READING = /utf|uni|ucs|(8859([1259]|15)|latin1|125[0124])$/i;

/** Without these, every parser finds the same comments. */
const UNSURE_COMMENTS = /<[^\0-\x7F]|[^\0-\x7F][^]?-->|<!\[/;

/**
 * What could be well-formed in another way once markup is misread. Without these, an end tag or a comment that is
 * left open finds nothing to close it, and the parser gives up.
 */
const UNSURE_MARKUP = [
  // A comment with a tag in it, or an end that another comment could take.
  /<!--|-->/,
  // An instruction that has a tag in it, or that could run on.
  /<\?(?![^<>]*\?>)|[^\0-\x7F][^]?\?>/,
  // A namespace that could run on, or close a value that does. One that is not used is not signed.
  /\sxmlns(?![\w:.-]*=(["'])[^\s"'>\x80-\uFFFF]*\1)/,
  // A start tag that could read as an instruction, and hold the terms after it. Here, a byte that its page lacks is
  // read as a Latin letter, or starts a letter that has two bytes in UTF-8.
  /<[\x80-\u07FF][^<>]*\s/,
  // A DOCTYPE that CDATA hides.
  DOCTYPE,
];

/** The bytes as text. In UTF-16, a parser that obeys a false declaration must find no more tags than the text has. */
export function decodeWithoutDecoys(bytes: Uint8Array): string {
  const text = decode(bytes);
  if (unicodeEncoding(bytes) !== 'utf-8' && /[^\0-\xFF]/.test(text)) {
    const inAnyWidth = [...SIGNED_NAMES, '!ENTITY'].map((name) => ['[<:]', ...name].join('\0*')).join('|');
    if (count(inAnyWidth, fromWindows1252(bytes)) > count(inAnyWidth, text)) refuseSecond();
  }
  return text;
}

function hasTwoReadings(text: string, isDoubleByte: boolean): boolean {
  // Those that can hide nothing: only comments of words, or all.
  const comments = UNSURE_COMMENTS.test(text) ? /<!--[^<>]*-->/g : /<!--[^]*?(?:-->|$)/g;
  // Words after the last end tag can change no element.
  const markup = text.slice(0, text.lastIndexOf('</')).replace(comments, '<!>');
  const tags = text.replace(comments, '<!>');
  return (
    UNSURE_MARKUP.some((pattern) => pattern.test(markup)) ||
    // A start that could turn into text.
    (isDoubleByte && /[^\0-\x7F][^<]?<(?!\/)/.test(markup)) ||
    SIGNED_NAMES.some((name) => count(tagsNamed([name], ''), tags) > 1)
  );
}

/** In an encoding such as UTF-7, a comment can hold what others read as markup. */
export function refuseEncodingDecoys(text: string): void {
  const declared = EBCDIC.test(text) ? 'EBCDIC' : declaredEncoding(text);
  if (declared === undefined) return;
  if (!/^[a-z][\w.-]*$/i.test(declared)) damaged('its XML has a bad declaration on line 1');
  const name = declared.replace(/^x-?|[_.-]/gi, '');
  if (!KEEPS_NO_BREAK_SPACE.test(name) && NO_BREAK_SPACE_IN_TAG.test(text)) damaged('its XML has a bad tag');
  const isDoubleByte = DOUBLE_BYTE_ENCODING.test(name) && !SHIFT.test(text);
  if (!isDoubleByte && !PLAIN_ENCODING.test(name)) unsupported(`the encoding ${quote(declared)}`);
  if (!ONE_READING.test(name) && /[^\0-\x7F]/.test(text) && hasTwoReadings(text, isDoubleByte)) {
    damaged(`its XML has two readings in the encoding ${quote(declared)}`);
  }
}
