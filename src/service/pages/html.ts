// Markup that is escaped unless `html` itself made it.

export class Html {
  constructor(readonly markup: string) {}
}

/** Nothing is written for false, null and undefined. */
export type Content = Html | string | number | false | null | undefined | Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === false || content === null || content === undefined) return '';
  // Direction marks would reorder what stands around the text.
  return String(content)
    .replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)
    .replace(/\p{Bidi_Control}/gu, '\uFFFD');
}

/** Values go only in text or in quoted attributes. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part + markupOf(values[index])).join(''));
}
