// CSV row -> terms.
import { LicsignError, quote } from '../../format/errors.js';
import { parseDate } from '../../format/terms/dates.js';
import { isScalarTerm } from '../../format/terms/license.js';
import { checkGivenKey } from '../terms/given-key.js';
import type { KeyOptions } from '../terms/given-key.js';
import { checkScalar, DATE_TERMS, draftTerms, invalidTerms, wholeNumber } from '../terms/check.js';
import type { TermOptions } from '../terms/check.js';
import { dayAfter, warnIfStartLacksZone } from '../terms/dates.js';
import { saysNo } from '../terms/denials.js';
import { entriesOf } from '../terms/given.js';
import { readPairs } from '../terms/pairs.js';
import type { Draft, Terms } from '../terms/types.js';
import { checkParts, textOf } from './cell-text.js';
import { cellOf } from './columns.js';
import type { Column } from './columns.js';
import { dateReaders } from './date-column.js';
import { Row, textAt } from './table.js';
import type { Cell } from './table.js';

export interface RowTerms {
  draft: Draft;
  /** The activation key that the customer has already. */
  key: string | undefined;
  /** The features that the row says no to. */
  withdrawn: string[];
  /** The day of purchase, if the expiry was counted from it. */
  purchased: string | undefined;
}

export interface RowOptions extends TermOptions, KeyOptions {
  /** Reads an expiry of 0 as never, and 0 seats as no limit. */
  zeroIsUnlimited?: boolean | undefined;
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

/** Gives a row's terms, or all that is wrong with the row. `defaults` fill its empty cells. */
export function rowReader(
  columns: Column[],
  rows: Row[],
  defaults: Terms,
  options: RowOptions,
): (row: Row) => RowTerms | string[] {
  const { onWarning } = options;
  const dateColumns = columns.filter(
    ({ kind, name }) => kind === 'term' && [...DATE_TERMS, 'purchased'].includes(name),
  );
  const dates = dateReaders(dateColumns, rows, options);

  const defaultFeatures = entriesOf('features', defaults.features);
  const defaultFields = entriesOf('fields', defaults.fields);
  const guessesEmail = columns.some(({ guessed }) => guessed);
  const hasPurchased = columns.some(({ kind, name }) => kind === 'term' && name === 'purchased');

  function readTerm(column: Column, text: string): string | number | undefined {
    const { name, heading } = column;
    if (text === '0' && (name === 'expiry' || name === 'seats')) {
      if (options.zeroIsUnlimited) return name === 'expiry' ? 'never' : undefined;
      invalidTerms(`${heading} is 0, which ${name} cannot be. If that means no limit, pass --zero-is-unlimited.`);
    }
    const date = dates.get(column)?.(text);
    if (date && name === 'start' && date.includes('T')) warnIfStartLacksZone(text, date, options);
    const plain = /^(days|seats|graceDays)$/.test(name) ? text.replace(/[.,]00?$/, '') : text;
    return date ?? (isScalarTerm(name) ? checkScalar(name, plain) : wholeNumber(name, plain, 0, 365_000));
  }

  /** Turns days into an expiry where they count from a purchase. A start comes first. */
  function countFrom(purchased: string | undefined, draft: Draft): string | undefined {
    if (!hasPurchased || draft.days === undefined || draft.scalars.start) return undefined;
    if (!purchased) invalidTerms('there is no day of purchase to count the days from. Fill it in.');
    draft.scalars.expiry = dayAfter(parseDate(purchased), draft.days);
    draft.days = undefined;
    return purchased;
  }

  return ({ cells }) => {
    const given: Record<string, unknown> = {};
    let purchased: string | undefined;
    let activationKey: string | undefined;
    let guessedEmail: string | undefined;
    const features = new Map(defaultFeatures);
    const fields = new Map(defaultFields);

    function setFeature(name: string, value: string | boolean): void {
      const denied = typeof value === 'string' && saysNo(value);
      if (denied) onWarning?.(`The feature ${quote(name)} is left out where its value is ${quote(value)}.`);
      features.set(name, !denied && value);
    }

    function take(column: Column, cell: Cell): void {
      const { kind, name } = column;
      checkParts(column, cells);
      if (kind === 'feature') setFeature(name, typeof cell === 'boolean' ? cell : textOf(column, cell));
      else if (kind === 'field') fields.set(name, typeof cell === 'boolean' ? String(cell) : textOf(column, cell));
      else if (name === 'features') for (const pair of listedFeatures(column, cell, options)) setFeature(...pair);
      else if (name === 'activationKey') activationKey = textOf(column, cell);
      else if (column.guessed) guessedEmail = /^[^\s\p{C}]+@[^\s\p{C}]+$/u.exec(textAt([cell], 0))?.[0];
      else if (name === 'purchased') purchased = dates.get(column)?.(textOf(column, cell));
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
      const cell = cellOf(column, cells);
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
    const withdrawn = [...features.keys()].filter((name) => features.get(name) === false);
    const finish = (): RowTerms => {
      const draft = draftTerms(terms, options);
      if (guessedEmail) draft.scalars.email = guessedEmail;
      draft.emailIsGuessed = guessesEmail;
      const key = activationKey === undefined ? undefined : checkGivenKey(activationKey, draft, options);
      return { draft, key, withdrawn, purchased: countFrom(purchased, draft) };
    };
    return attempt(finish) ?? faults;
  };
}
