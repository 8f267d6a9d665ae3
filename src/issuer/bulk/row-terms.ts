// CSV row -> terms.
import { LicsignError, quote } from '../../format/errors.js';
import { isScalarTerm } from '../../format/terms/license.js';
import { checkScalar, DATE_TERMS, draftTerms, invalidTerms, requireExpiry, wholeNumber } from '../terms/check.js';
import type { TermOptions } from '../terms/check.js';
import { saysNo } from '../terms/denials.js';
import { readPairs } from '../terms/pairs.js';
import type { Draft, Terms } from '../terms/types.js';
import type { Column } from './columns.js';
import { dateReaders } from './date-column.js';
import { Row } from './table.js';
import type { Cell } from './table.js';

const SPREADSHEET_ERROR = /^(#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)|###+|NULL|\\N)$/;
const SCIENTIFIC = /^\d([.,]\d+)?E\+\d+$|^\d[.,]\d+E\d+$/i;
const FORMATTED_NUMBER = /^\d+[.,]00?$|^\d{1,3}(,\d{3})+(\.0+)?$/;

function textOf({ heading, kind, name }: Column, cell: Cell): string {
  if (typeof cell !== 'string') invalidTerms(`${heading} must be text, not true, false, a list or an object.`);
  // Shops write ="007" to stop Excel from dropping the zeros.
  const text = cell.trim().replace(/^="([^"]*)"$/, '$1');
  if (SCIENTIFIC.test(text) || (kind === 'term' && name === 'number' && FORMATTED_NUMBER.test(text))) {
    invalidTerms(
      `${heading} ${quote(text)} was turned into a rounded or formatted number by a spreadsheet such as Excel. Export it again with the column formatted as text.`,
    );
  }
  if (SPREADSHEET_ERROR.test(text))
    invalidTerms(`${heading} ${quote(text)} is a placeholder, not a value. Correct the cell or empty it.`);
  return text;
}

function itemsOf(column: Column, cell: Cell): string[] {
  const text = Array.isArray(cell) ? '' : textOf(column, cell);
  const commas = column.name === 'features' && !/[;|\n=]/.test(text);
  return (Array.isArray(cell) ? cell : text.split(commas ? ',' : /[;|\n]/)).map((item) => item.trim()).filter(Boolean);
}

function listedFeatures(column: Column, cell: Cell, { onWarning }: TermOptions): [name: string, value: string][] {
  if (typeof cell === 'string' && saysNo(cell)) {
    onWarning?.(`${quote(cell)} in ${column.heading} is taken as no features.`);
    return [];
  }
  const items = itemsOf(column, cell);
  return Object.entries(readPairs('The feature', items, true)).map(([name, value]) => {
    if (name.includes(',') && !Array.isArray(cell)) {
      invalidTerms(`The feature ${quote(name)} has a comma in its name. Separate features with semicolons.`);
    }
    if (value.includes(',') && !Array.isArray(cell)) {
      onWarning?.(`A comma in the feature ${quote(name)} is part of its value. Separate features with semicolons.`);
    }
    return [name, value.trim()];
  });
}

/** Gives a row's draft, or all that is wrong with the row. `defaults` fill its empty cells. */
export function rowReader(
  columns: Column[],
  rows: Row[],
  defaults: Terms,
  options: TermOptions,
): (row: Row) => Draft | string[] {
  const { onWarning } = options;
  const dateColumns = columns.filter(({ kind, name }) => kind === 'term' && DATE_TERMS.includes(name));
  const dates = dateReaders(dateColumns, rows, options);

  function readTerm(column: Column, text: string): string | number {
    const { name } = column;
    const plain = /^(days|seats|graceDays)$/.test(name) ? text.replace(/[.,]00?$/, '') : text;
    return (
      dates.get(column)?.(text) ??
      (isScalarTerm(name) ? checkScalar(name, plain) : wholeNumber(name, plain, 0, 365_000))
    );
  }

  return ({ cells }) => {
    const given: Record<string, unknown> = {};
    const features = new Map(Object.entries(defaults.features ?? {}));
    const fields = new Map(Object.entries(defaults.fields ?? {}));

    function setFeature(name: string, value: string | boolean): void {
      const denied = typeof value === 'string' && saysNo(value);
      if (denied) onWarning?.(`The feature ${quote(name)} is left out where its value is ${quote(value)}.`);
      features.set(name, !denied && value);
    }

    function take(column: Column, cell: Cell): void {
      const { kind, name } = column;
      if (kind === 'feature') setFeature(name, typeof cell === 'boolean' ? cell : textOf(column, cell));
      else if (kind === 'field') fields.set(name, typeof cell === 'boolean' ? String(cell) : textOf(column, cell));
      else if (name === 'features') for (const pair of listedFeatures(column, cell, options)) setFeature(...pair);
      else if (name === 'users') {
        given.users = itemsOf(column, cell);
        if (typeof cell === 'string' && cell.includes(',')) {
          onWarning?.('A comma in a users cell is part of a name. Separate users with semicolons.');
        }
      } else given[name] = readTerm(column, textOf(column, cell));
    }

    const faults: string[] = [];
    const attempt = <T>(action: () => T): T | undefined => {
      try {
        return action();
      } catch (error) {
        if (!(error instanceof LicsignError)) throw error;
        faults.push(error.message);
        return undefined;
      }
    };
    let filled = false;
    for (const column of columns) {
      const cell = cells[column.index];
      if (cell === undefined || (typeof cell === 'string' && /^\s*(="")?$/.test(cell))) continue;
      filled = true;
      attempt(() => take(column, cell));
    }
    if (!filled) return ['none of its terms is filled in. Complete this row or remove it.'];
    if (faults.length) return faults;
    // A row's own expiry or days replaces either default.
    const term = 'expiry' in given || 'days' in given ? { expiry: undefined, days: undefined } : {};
    const terms = {
      ...defaults,
      ...term,
      ...given,
      features: Object.fromEntries(features),
      fields: Object.fromEntries(fields),
    };
    return attempt(() => requireExpiry(draftTerms(terms, options))) ?? faults;
  };
}
