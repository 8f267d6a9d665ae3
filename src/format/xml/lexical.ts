// The characters, names and references of XML 1.0 (fifth edition).

export const FORBIDDEN_CHARACTER = /[\0-\b\v\f\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/u;

/** A name without a colon. The surrogate ranges stand for U+10000 to U+EFFFF. */
export const NAME =
  /(?![-.\d\xB7\u0300-\u036F\u203F\u2040])[-.\w\xB7\xC0-\xD6\xD8-\xF6\xF8-\u037D\u037F-\u1FFF\u200C\u200D\u203F\u2040\u2070-\u218F\u2C00-\u2FEF\u3001-\uDB7F\uDC00-\uDFFF\uF900-\uFDCF\uFDF0-\uFFFD]*/y;

const ENTITIES: Partial<Record<string, string>> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&apos;': "'",
};
const COMMON_REFERENCES: Partial<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\n': '&#xA;',
  '\r': '&#xD;',
};

const LAST_CODE_POINT = 0x10ffff;

/** Undefined when the reference is unknown or stands for a forbidden character. */
function characterFor(reference: string): string | undefined {
  const [, decimal, hexadecimal] = /^&#(?:(\d+)|x([\da-fA-F]+));$/.exec(reference) ?? [];
  const digits = decimal ?? hexadecimal;
  if (digits === undefined) return ENTITIES[reference];
  const code = parseInt(digits, decimal === undefined ? 16 : 10);
  if (code > LAST_CODE_POINT) return undefined;
  const character = String.fromCodePoint(code);
  return FORBIDDEN_CHARACTER.test(character) ? undefined : character;
}

/** Replaces references. Undefined when one of them is ill-formed. */
export function unescape(source: string): string | undefined {
  if (!source.includes('&')) return source;
  let wellFormed = true;
  const text = source.replace(/&#?\w*;?/g, (reference) => {
    const character = characterFor(reference);
    if (character === undefined) wellFormed = false;
    return character ?? '';
  });
  return wellFormed ? text : undefined;
}

/** Every kind of line end becomes a line feed. */
export function withLineFeeds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** Writes each character that the global pattern matches as a reference. */
export function escape(text: string, special: RegExp): string {
  // Most text has none, and searching is much quicker than replacing.
  if (text.search(special) < 0) return text;
  return text.replace(
    special,
    (char) => COMMON_REFERENCES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`,
  );
}
