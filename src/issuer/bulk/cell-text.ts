// Cells that a spreadsheet or a script has put in place of a value.
import { quote } from '../../format/errors.js';
import { invalidTerms } from '../terms/check.js';
import type { Column } from './columns.js';
import { textAt } from './table.js';
import type { Cell, Cells } from './table.js';

/** Stands for a workbook's formula that was saved without its result. */
export const UNCALCULATED = '#UNCALCULATED!';

const SPREADSHEET_ERROR = /^(#(N\/A|NV|NAME\?|[A-Z]+!|DIV\/0!)|###+|NULL|\\N)$/;
const SCIENTIFIC = /^\d([.,]\d+)?E\+\d+$|^\d[.,]\d+E\d+$/i;
const FORMATTED_NUMBER = /^\d+[.,]00?$|^\d{1,3}(,\d{3})+(\.0+)?$/;
const NO_NUMBER = /^(n\/a|n\.a\.|<?na>?|nan|null|none|nil|undefined|tbd|\p{Pd}+|\?+)$/iu;

export function textOf({ heading, kind, name }: Pick<Column, 'heading' | 'kind' | 'name'>, cell: Cell): string {
  if (Array.isArray(cell)) invalidTerms(`${heading} must be text, not ${cell.length} values. Export an item a row.`);
  if (typeof cell !== 'string') invalidTerms(`${heading} must be text, not true, false or an object.`);
  const text = textAt([cell], 0);
  const isNumber = kind === 'term' && name === 'number';
  if (SCIENTIFIC.test(text) || (isNumber && FORMATTED_NUMBER.test(text))) {
    invalidTerms(
      `${heading} ${quote(text)} was turned into a rounded or formatted number by a spreadsheet such as Excel. Export it again with the column formatted as text.`,
    );
  }
  if (text === UNCALCULATED)
    invalidTerms(`${heading} is a formula without its result. Open the workbook in a spreadsheet, and save it.`);
  if (SPREADSHEET_ERROR.test(text) || (isNumber && NO_NUMBER.test(text)))
    invalidTerms(`${heading} ${quote(text)} is a placeholder, not a value. Correct the cell or empty it.`);
  return text;
}

/** Checks each cell that a template joins. A number needs them all. */
export function checkParts({ kind, name, heading, template }: Column, cells: Cells): void {
  for (const part of template ?? []) {
    if (typeof part === 'string') continue;
    const text = textOf({ kind, name, heading: part.heading }, cells[part.index] ?? '');
    if (!text && kind === 'term' && name === 'number')
      invalidTerms(`${part.heading} is empty, and the number ${heading} needs it. Fill it in.`);
  }
}
