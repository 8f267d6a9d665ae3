// The characters, names and references of XML 1.0 (fifth edition).

export const FORBIDDEN_CHARACTER = /[\0-\b\v\f\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/u;

/** A name without a colon. The surrogate ranges stand for U+10000 to U+EFFFF. */
export const NAME =
  /(?![-.\d\xB7\u0300-\u036F\u203F\u2040])[-.\w\xB7\xC0-\xD6\xD8-\xF6\xF8-\u037D\u037F-\u1FFF\u200C\u200D\u203F\u2040\u2070-\u218F\u2C00-\u2FEF\u3001-\uDB7F\uDC00-\uDFFF\uF900-\uFDCF\uFDF0-\uFFFD]*/y;

const ENTITIES = ['&amp;', '&lt;', '&gt;', '&quot;', '&apos;'];
const MARKUP = '&<>"\'';

/** Replaces references. Undefined when one is unknown or stands for a forbidden character. */
export function unescape(source: string): string | undefined {
  if (!source.includes('&')) return source;
  const text = source.replace(/&(?:#(\d+|x[\da-fA-F]+);|\w*;?)/g, (reference, digits?: string) => {
    const code = Number('0' + digits);
    // An ill-formed reference becomes a forbidden character, and so does half of a surrogate pair.
    return code <= 0x10ffff && code >> 11 !== 27
      ? String.fromCodePoint(code)
      : (MARKUP[ENTITIES.indexOf(reference)] ?? '\0');
  });
  return FORBIDDEN_CHARACTER.test(text) ? undefined : text;
}

/** Writes each character that the global pattern matches as a reference. */
export function escape(text: string, special: RegExp): string {
  // Most text has none, and searching is much quicker than replacing.
  if (text.search(special) < 0) return text;
  return text.replace(
    special,
    (char) => ENTITIES[MARKUP.indexOf(char)] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`,
  );
}
