// A template and its values -> what a letter says, for both its text and its HTML.
import { PLACEHOLDER } from '../../issuer/config/mail.js';
import type { Placeholder } from '../../issuer/config/mail.js';

export type Values = Record<Placeholder, string | undefined>;

/** The template's own words, or a placeholder's value. */
export interface Piece {
  text: string;
  placeholder?: Placeholder;
}

export type Line = Piece[];

export type Paragraph = Line[];

/** A customer's text stays on its line, and is never read for placeholders itself. */
export function lineOf(template: string, values: Values): Line {
  const pieces = template.split(PLACEHOLDER).map((part, place): Piece => {
    if (place % 2 === 0) return { text: part };
    const placeholder = part as Placeholder;
    return { placeholder, text: (values[placeholder] ?? '').replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, ' ') };
  });
  return pieces.filter(({ text }) => text !== '');
}

/** One whose placeholder has no value is left out. */
export function paragraphsOf(template: string, values: Values): Paragraph[] {
  return template
    .split(/\r?\n\r?\n/)
    .filter((paragraph) => [...paragraph.matchAll(PLACEHOLDER)].every(([, name]) => values[name as Placeholder]))
    .map((paragraph) => paragraph.split(/\r?\n/).map((line) => lineOf(line, values)));
}

export function lineText(line: Line): string {
  return line.map(({ text }) => text).join('');
}

export function plainText(paragraphs: Paragraph[]): string {
  return `${paragraphs.map((lines) => lines.map(lineText).join('\n')).join('\n\n')}\n`;
}
