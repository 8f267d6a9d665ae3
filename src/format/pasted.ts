// What mail, chat, browsers, word processors and shells do to a license. Undoing it is safe, since the
// signature still decides.
import { decodeBase64 } from './base64.js';
import { damaged, errorCode } from './errors.js';
import { unescape } from './xml/lexical.js';

/** Ends what is signed or encrypted, so text that has it is XML, even if a value quotes a text form. */
const END_OF_CONTENT = /<\/(\w+:)?(lic|revoked|EncryptedData)>/;

const HTML_TAG = /<\/?[a-z][^<>]*>/gi;

/** Escaped, since one character beyond ASCII doubles the memory of a whole built file and slows an app's start. */
const CURLY_QUOTE = /[\u201C-\u201E]/g;

/** No license is shorter in base64, and the mail around one may mention both header lines too. */
const LEAST_DIGITS = 200;

/** `<?xml` in base64. Every file that licsign writes starts so. */
const START_OF_XML = 'PD94bWw';

function refuse(): never {
  damaged('its text was changed or cut short');
}

function withoutHtml(text: string): string {
  return text.replace(HTML_TAG, '').replace(/&#?\w+;/g, (reference) => unescape(reference) ?? ' ');
}

function throughLastEndTag(text: string): string {
  return text.slice(0, text.indexOf('>', text.lastIndexOf('</')) + 1);
}

/** The file in a text form, as one byte a character. Undefined when `text` holds no text form. */
export function unpackTextForm(text: string): string | undefined {
  if (END_OF_CONTENT.test(text)) return undefined;
  // What goes besides HTML: a literal \n, an escape of quoted-printable mail, and all else that is no digit.
  const digits = withoutHtml(text).replace(/\\[rn]|=[\dA-F]{2}|[^A-Za-z\d+/]/g, '');
  for (const section of digits.split('BEGINLICENSE').slice(1)) {
    const end = section.indexOf('ENDLICENSE');
    if (end >= LEAST_DIGITS) return decodeBase64(section.slice(0, end)) || refuse();
  }
  const start = digits.indexOf(START_OF_XML);
  if (start < 0) return digits.includes('BEGINLICENSE') ? refuse() : undefined;
  // Without the header lines, words may follow. They decode to noise after the last tag.
  const body = `${digits.slice(start)}AAA`;
  const noisy = decodeBase64(body.slice(0, body.length - (body.length % 4)));
  return throughLastEndTag(noisy) || refuse();
}

/** A line break with nothing but indentation, invisible characters and the marks of quoting or folding. */
function isLineBreak(text: string): boolean {
  return /[\n\v\u2028]|\\n/.test(text) && text.replace(/\\[rnt]|[\s\p{Cf}>|+-]/gu, '') === '';
}

/** The XML within other text, with straight quotes in its tags and no marks between its lines. */
export function tidyXml(text: string): string {
  const markup = END_OF_CONTENT.test(text) ? text : withoutHtml(text);
  const xml = throughLastEndTag(markup.slice(Math.max(markup.indexOf('<?xml'), markup.indexOf('<'))));
  return xml
    .replace(/\\"/g, '"')
    .replace(
      /(<[^<>]*>)([^<]*)/g,
      (_, tag: string, after: string) => tag.replace(CURLY_QUOTE, '"') + (isLineBreak(after) ? '' : after),
    );
}

/** For readers that check no signature: `read` gets the text as it is or, if that is ill-formed, tidied. */
export function readPasted<Result>(text: string, read: (text: string) => Result): Result {
  try {
    return read(text);
  } catch (error) {
    if (errorCode(error) !== 'malformed') throw error;
    try {
      return read(tidyXml(text));
    } catch {
      throw error;
    }
  }
}
