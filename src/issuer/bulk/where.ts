import { fail, quote } from '../../format/errors.js';
import type { Warnings } from '../messages/warnings.js';
import { entriesOf } from '../terms/given.js';
import { findColumn } from './headings.js';
import { textAt } from './table.js';
import type { Cells, Table } from './table.js';

/** Conditions as `Heading=value` and `Heading!=value`, or headings with the values to take. */
export type Where = string | readonly string[] | Readonly<Record<string, string | readonly string[]>>;

export interface Condition {
  heading: string;
  value: string;
  negated: boolean;
}

function readCondition(text: string): Condition {
  const [, heading, negation, value = ''] = /^(.+?)(!?)=(.*)$/s.exec(text) ?? [];
  if (!heading) fail('invalid-option', `--where ${quote(text)} must be written HEADING=VALUE or HEADING!=VALUE.`);
  return { heading: heading.trim(), value, negated: negation === '!' };
}

export function readWhere(where: Where | undefined): Condition[] {
  if (typeof where === 'string') return [readCondition(where)];
  if (Array.isArray(where)) return where.map(readCondition);
  return entriesOf('where', where as Record<string, string | string[]> | undefined).flatMap(([heading, values]) =>
    [values].flat().map((value) => ({ heading, value: String(value), negated: false })),
  );
}

function folded(text: string): string {
  return text.trim().normalize('NFKC').toLowerCase();
}

/** A row must have one of the values asked of each column in `chosen`, and none that is ruled out. */
export function rowFilter(
  table: Table,
  conditions: Condition[],
  { onWarning }: Warnings,
): { headings: string[]; chosen: Set<number>; takes: (cells: Cells) => boolean } {
  const tests = conditions.map(({ heading, value, negated }) => {
    const column = findColumn(table, heading, '--where');
    const matches = (cells: Cells): boolean => folded(textAt(cells, column.index)) === folded(value);
    return { ...column, negated, matches, written: `${heading}${negated ? '!' : ''}=${value}` };
  });
  const wanted = tests.filter(({ negated }) => !negated);
  const rules = tests.map(({ index, negated, matches, written }) => {
    const alternatives = wanted.filter((other) => other.index === index);
    const allows = (cells: Cells): boolean =>
      negated ? !matches(cells) : alternatives.some((other) => other.matches(cells));
    if (table.rows.every(({ cells }) => allows(cells)))
      onWarning?.(`--where ${quote(written)} leaves out no row. If it should, check its value against the file.`);
    return allows;
  });
  return {
    headings: tests.map(({ heading }) => heading),
    chosen: new Set(wanted.map(({ index }) => index)),
    takes: (cells) => rules.every((allows) => allows(cells)),
  };
}
