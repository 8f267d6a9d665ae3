// A position in XML text, and the smallest steps forward from it.
import { damaged } from '../errors.js';

// A no-break space counts as blank space in markup, since mail and web pages put it there.
const SPACE = /[ \t\r\n\xA0]*/y;

export class Scanner {
  constructor(
    readonly text: string,
    public position: number = 0,
  ) {}

  atEnd(): boolean {
    return this.position >= this.text.length;
  }

  /** Throws `malformed`, naming the line. */
  reject(cause: string): never {
    if (this.atEnd()) damaged('it is cut short');
    const line = this.text.slice(0, this.position).split(/\r\n?|\n/).length;
    damaged(`its XML has ${cause} on line ${line}`);
  }

  sees(literal: string): boolean {
    return this.text.startsWith(literal, this.position);
  }

  /** Steps over `literal` if it is next. */
  skip(literal: string): boolean {
    const found = this.sees(literal);
    if (found) this.position += literal.length;
    return found;
  }

  /** Steps over what a sticky pattern matches, and gives it; "" when it does not match. */
  match(pattern: RegExp): string {
    const from = this.position;
    pattern.lastIndex = from;
    if (pattern.test(this.text)) this.position = pattern.lastIndex;
    return this.text.slice(from, this.position);
  }

  /** False when there was none. */
  skipSpace(): boolean {
    // Most tags end at once, and looking is quicker than matching.
    return !this.sees('>') && this.match(SPACE) !== '';
  }

  /** The text before the next `literal`, which is left unread. */
  upTo(literal: string): string {
    const from = this.position;
    const to = this.text.indexOf(literal, from);
    if (to < 0) damaged('it is cut short');
    this.position = to;
    return this.text.slice(from, to);
  }

  /** The text before the next `literal`, which is stepped over. */
  through(literal: string): string {
    const content = this.upTo(literal);
    this.skip(literal);
    return content;
  }
}
