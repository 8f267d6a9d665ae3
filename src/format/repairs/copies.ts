// Finds signed elements in text that need not be XML. It follows no comments, so no terms can hide from it in one.

/** What is signed or encrypted. A license comes first, since its vendor may give a field one of the other names. */
export const SIGNED_NAMES = ['lic', 'revoked', 'refusal', 'EncryptedData'];

/**
 * Matches a start or end tag with one of these names, under any prefix, up to the end of the name. `slash` is the
 * pattern for what follows `<`. Parsers differ on what may end a name, so nearly anything does.
 */
export function tagsNamed(names: string[], slash: string): string {
  return `<${slash}(?:[^ \\t\\r\\n<>/:]+:)?(?:${names.join('|')})(?![\\w.:@-])`;
}

export function count(pattern: string, text: string): number {
  return text.match(new RegExp(pattern, 'g'))?.length ?? 0;
}

/** As in `<!-- only <lic> is signed -->`. No other `>` stands before these tags, so they are hidden from every reader. */
const IN_COMMENT = /<!--(?:[^<>]*<\/?\w+>){1,9}[^<>]*-->/g;

/** As in "between <lic> and </lic>". */
const IN_WORDS = new RegExp(`<(${SIGNED_NAMES.join('|')})( [^<>]*)?>[^<>]*</\\1>`, 'g');

/** False for text that starts with words. XML starts with a tag, or with what is left of another encoding. */
export function mayBeXml(text: string): boolean {
  return /^[<\0\xEF\xFE\xFF\uFFFD]/.test(text);
}

/** The text at the same length, without the tags that are only mentioned. */
export function withoutMentions(text: string, mention: RegExp = IN_COMMENT): string {
  return text.replace(mention, (words) => words.replace(/<(?!!)/g, ' '));
}

export interface Copies {
  text: string;
  /** The first of the signed names that has an end tag. */
  name: string | undefined;
  /** Each stretch from a start tag of that name to the next end tag, with no other such tag in it. */
  signed: string[];
  /** Where they start. */
  starts: number[];
  /** The text without them, and without mentions. */
  rest: string;
}

export function findCopies(text: string): Copies {
  const searched = withoutMentions(mayBeXml(text) ? text : withoutMentions(text, IN_WORDS));
  const name = SIGNED_NAMES.find((candidate) => new RegExp(tagsNamed([candidate], '/')).test(searched));
  const copies: Copies = { text, name, signed: [], starts: [], rest: '' };
  let start: number | undefined;
  let end = 0;
  for (const tag of name ? searched.matchAll(new RegExp(`${tagsNamed([name], '(/?)')}(\\s*>)?`, 'g')) : []) {
    const [written, slash, closed] = tag;
    if (slash && closed && start !== undefined) {
      copies.rest += searched.slice(end, start);
      end = tag.index + written.length;
      copies.signed.push(text.slice(start, end));
      copies.starts.push(start);
    }
    start = slash ? undefined : tag.index;
  }
  copies.rest += searched.slice(end);
  return copies;
}
